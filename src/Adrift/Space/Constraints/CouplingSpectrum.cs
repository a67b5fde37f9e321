using Adrift.Equations;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Estimates the stiffness that comes through the constraints, such as dielectric relaxation or the fourth derivative that hides
/// in a chemical potential. No stencil shows it, so the power method follows the dominant mode from step to step.
/// </summary>
internal sealed class CouplingSpectrum(GridSystem system, GridConstraints constraints)
{
    // The power method comes up from below, and slowly where the spectrum is dense.
    private const double Safety = 1.25;
    private const int FewestAtStart = 8, MostIterations = 30;

    // It stops at a change of the first share, or of the second if it only follows. A product may be this inexact.
    private const double Settled = 0.01, Followed = 0.1, Accuracy = 1e-3;

    // A radius below this share of the other terms' is looked at only every so many steps.
    private const double Slight = 0.1;
    private const int StepsIfSlight = 12;

    // Noise of this share is added to the mode, so that one which has become faster elsewhere can take over.
    private const double Seed = 0.01;

    // The eigenvalue counts as real if its angle has a cosine beyond this.
    private const double RealCosine = 0.8;
    private const int RadiusPlace = 0, CosinePlace = 1, StepsPlace = 2;
    private readonly StateScan scan = new(system.Machine);
    private readonly double[] sizes = new double[system.Model.Fields.Count];

    /// <summary>The dominant mode so far.</summary>
    public State Mode => field ??= system.Vectors.NewState();

    /// <summary>With the mode, all that later estimates depend on.</summary>
    public double[] History { get; } = new double[3];

    public double Radius => History[RadiusPlace];

    private ConstraintCoupling Coupling => field ??= new ConstraintCoupling(system, constraints, Part.All);

    private State Product => field ??= system.Vectors.NewState();

    /// <summary>Starts afresh, at a consistent state.</summary>
    public void Find(double t, State u)
    {
        Array.Clear(History);
        Mode.Clear();
        Iterate(t, u, FewestAtStart);
    }

    /// <summary>Keeps up with the solution after a step.</summary>
    public void Follow(double t, State u)
    {
        if (constraints.Terms.Unreduced(Part.All) is { IsAffine: true, IsAutonomous: true })
            return;
        History[StepsPlace]++;
        if (History[StepsPlace] < StepsIfSlight && Radius > 0 && Radius < Slight * system.OwnRates(t, u).StabilityRadius)
            return;
        History[StepsPlace] = 0;
        Iterate(t, u, Radius > 0 ? 1 : FewestAtStart);
    }

    /// <summary>Adds it to the rates of the terms that act on y directly.</summary>
    public Rates AddTo(Rates rates)
    {
        double cosine = History[CosinePlace];
        if (Math.Abs(cosine) < RealCosine && Radius > rates.StabilityRadius)
            return rates with { Dispersion = rates.Dispersion + Radius, Decay = rates.Decay + Math.Abs(cosine) * Radius };

        // What passes through a formula with derivatives grows with the wave number, as diffusion does.
        if (cosine < 0 && Array.TrueForAll(constraints.Moving!.Blocks, block => block.IsPointwise) && system.Structure.Order > 0)
            return rates with { Diffusion = rates.Diffusion + Radius / 4 };
        return rates with { Reaction = rates.Reaction + Radius, Decay = rates.Decay + Radius };
    }

    private void Iterate(double t, State u, int fewest)
    {
        if (Coupling.IsZero || !Coupling.Linearize(t, u))
            return;
        for (int unknown = 0; unknown < sizes.Length; unknown++)
            sizes[unknown] = system.Vectors.Sizes[unknown] > 0 ? system.Vectors.Sizes[unknown] : 1;
        scan.FillWithNoise(Product, sizes, system.Model.FieldCount());
        system.Set(Product, system.Mass(Product));
        system.Set(Mode, Mode + Seed / Length(Product) * Product);
        double length = Length(Mode), last = Radius / Safety, lastGain = 0;
        for (int iteration = 1; iteration <= MostIterations; iteration++)
        {
            if (!Coupling.Multiply(Product, Mode, Accuracy))
                return;
            double gain = Length(Product) / length;
            if (!double.IsNormal(gain))
            {
                Array.Clear(History);
                Mode.Clear();
                return;
            }
            History[CosinePlace] = system.Dot(Product, Mode) / (gain * length * length);
            system.Set(Mode, 1 / (gain * length) * Product);
            length = 1;

            // The gains of a complex pair swing, while the mean of two hardly does.
            double radius = iteration == 1 ? gain : Math.Sqrt(gain * lastGain);
            History[RadiusPlace] = Safety * radius;
            if (iteration >= fewest && Math.Abs(radius - last) <= (fewest > 1 ? Settled : Followed) * radius)
                return;
            last = radius;
            lastGain = gain;
        }
    }

    private double Length(State x) => Math.Sqrt(system.Dot(x, x));
}
