using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>
/// Differentiates what gives a state its values outright: the start, the value conditions and the events. It sets the tangents
/// alone, and must come before the state itself is changed.
/// </summary>
internal sealed class TangentJumps(TangentSystem system)
{
    private readonly Dictionary<Fingerprint, TangentOperator> maps = [];
    private readonly PassSequence?[] impositions = new PassSequence?[system.All.Length];
    private TangentNumbers? impulses;

    private GridSystem Inner => system.Inner;

    private StateVariables Variables => Inner.Discretizer.Variables;

    private IEnumerable<int> Fields => Enumerable.Range(0, system.Model.Fields.Count);

    private State First => field ??= Inner.Vectors.NewState();

    private State Second => field ??= Inner.Vectors.NewState();

    private State Leapt => field ??= Inner.Vectors.NewState();

    private State Gains => field ??= Inner.Vectors.NewState();

    public void Start()
    {
        double t = system.Model.Time.Start;
        Expr[] stated = [.. system.Model.Fields.Select(field => field.Initial.Value)];

        // The numbers that initial values take from one another are put in as constants, and quantities are averaged apart.
        bool isUnfollowed = Nonlocal.IsIn(stated) || (!system.HoldsFields && Array.Exists(stated, IsRough));
        foreach (Tangent tangent in system.ByParameter)
        {
            if (isUnfollowed && Integral.WithIntegrands(stated).Exists(formula => formula.Contains(tangent.Variable)))
                tangent.Lose();
        }
        State start = Stated(Inner.Stated.Initial, t, system.Solution);
        ImposeAtJump(t, start);
        CopyTangents(start, system.Solution);
    }

    public void Change(State into, IReadOnlyList<Expr?> formulas, double t, State u)
    {
        // Means are taken at the time's value, and so have no derivative by it.
        if (formulas.Any(formula => formula is not null && formula.Contains(Time.Now) && IsRough(formula)))
            system.ByTime.Lose();
        if (!system.HoldsFields)
        {
            Map([.. Fields.Select(field => Variables.OfState(new FieldValue(field)))], Second, t, u);
            u = Second;
        }
        CopyTangents(Stated(formulas, t, u), into);
    }

    public void Impose(double t, State u)
    {
        foreach (Tangent tangent in system.All)
        {
            if (system.Carries(tangent))
                Impose(tangent, t, u);
        }
    }

    public void Impose(Tangent tangent, double t, State u)
    {
        if (system.Structure.HasValueConditions)
            (impositions[tangent.Index] ??= CompileImposition(tangent)).Run(Inner.InWindow(t), [u, tangent.Of(u)]);
    }

    public void ImposeAtJump(double t, State u)
    {
        if (Inner.Stated is { Interfaces: null, Impulses: null })
        {
            Impose(t, u);
            return;
        }
        system.Set(Leapt, u);
        if (Inner.Stated.Interfaces is { IsLinear: false })
            system.LoseAll();
        foreach (Expr[] values in Inner.Stated.Interfaces?.Maps ?? [])
        {
            Map(values, Gains, Inner.InWindow(t), Leapt);
            system.Set(Leapt, Gains);
        }
        Impose(t, Leapt);
        if (Inner.Stated.Impulses is { } leaps)
            AddImpulses(leaps, t, u);
        CopyTangents(Leapt, u);
    }

    private bool IsRough(Expr formula) => Inner.Discretizer.Stencils.Means.IsRough(formula);

    /// <summary>A state in which the fields have new values, given their old ones.</summary>
    private State Stated(IReadOnlyList<Expr?> formulas, double t, State values)
    {
        if (Inner.Stated.HasTies)
            system.LoseAll();
        Map(Inner.Stated.AtNodes(formulas, t), First, t, values);
        if (system.HoldsFields)
            return First;
        Map([.. Fields.Select(Variables.Held)], Second, t, First);
        return Second;
    }

    private void Map(Expr[] values, State into, double t, State u)
    {
        Fingerprint key = values.Aggregate(default(Fingerprint), (digest, value) => digest.With(value.Id));
        if (!maps.TryGetValue(key, out TangentOperator? map))
            maps[key] = map = new TangentOperator(system, values);

        // Such a formula is taken at the very time, which may lie between two legs.
        (double From, double To) window = system.Window;
        long evaluations = system.Work.Evaluations;
        system.Window = (t, t);
        system.Set(into, map.At(t, u));
        system.Window = window;
        system.Work.Evaluations = evaluations;
    }

    private void CopyTangents(State from, State to)
    {
        foreach (Tangent tangent in system.All.Where(system.Carries))
            Inner.Set(tangent.Of(to), tangent.Of(from));
    }

    // What the walls' half cells gain counts for the scalars that read the flux. It is followed where it is linear in the gains.
    private void AddImpulses(WallImpulses leaps, double t, State u)
    {
        if (Inner.Stated.HasTies || Traversal.Nodes(leaps.Formulas).Exists(node => node is FieldValue { Slot: 0 }))
        {
            system.LoseAll();
            return;
        }
        impulses ??= new TangentNumbers(system,
            Traversal.Replace(leaps.Formulas, node => node is FieldValue gain ? new FieldValue(gain.Field, gain.Offset) : null));
        Inner.Set(Leapt, u);
        Inner.ImposeAtJump(t, Leapt);
        Inner.Set(Gains, Leapt - u);
        foreach (Tangent tangent in system.All.Where(system.Carries))
        {
            State after = tangent.Of(Leapt);
            double[] starts = [.. leaps.Scalars.Select(scalar => Inner.Machine.ScalarIn(after, scalar))];
            if (FixedPoint.Solve(starts, Leap) is not null)
                tangent.Lose();

            double[] Leap(double[] values)
            {
                for (int i = 0; i < values.Length; i++)
                    after.Fill(leaps.Scalars[i], values[i]);
                Impose(tangent, t, Leapt);
                Inner.Set(tangent.Of(Gains), after - tangent.Of(u));
                return [.. impulses.At(tangent, t, Gains)];
            }
        }
    }

    private PassSequence CompileImposition(Tangent tangent)
    {
        Expr[] slopes = tangent.Differentiate([.. Fields.Select(Variables.Imposed)]);
        KernelOutput[] outputs =
        [
            .. Fields.Where(field => Variables.Imposed(field) is not FieldValue)
                .Select(field => new KernelOutput.ToField(slopes[field], Slot: 1, field)),
        ];
        return new PassSequence(Inner.Machine, states: 2, outputs, KernelUse.WallsOnly);
    }
}
