using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>What holds for a field on the interfaces, in words.</summary>
internal static class InterfaceText
{
    public static IEnumerable<ConditionText> Of(Discretizer discretizer, int field)
    {
        Model model = discretizer.Model;
        string name = model.Fields[field].Name;
        foreach (InterfaceLaws laws in discretizer.Interfaces!.Laws)
        {
            InterfaceModel plane = laws.Plane;
            string key = plane.Name ?? $"{model.Axes[plane.Axis].Name} = {Wording.Number(plane.Place)}";
            List<InterfaceLaw> own = laws.All.FindAll(law => law.Field == field);
            for (int i = 0; i < own.Count; i++)
            {
                string quantity = own[i].KeepsContinuous(new FieldValue(field)) ? name : $"flux({name})";
                yield return i < plane.Texts[field].Count
                    ? new ConditionText(key, plane.Texts[field][i], IsImplied: false)
                    : new ConditionText(key, $"above({quantity}) = below({quantity})", IsImplied: true);
            }
        }
    }
}
