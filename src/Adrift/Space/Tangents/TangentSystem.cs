using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// A grid's system whose states carry their derivatives by some parameters. Each operation is differentiated as it is done, so
/// any scheme that keeps to this seam gives the derivative of its solution too, with the same steps, Jacobians and factors. The
/// solution's own bits do not change. A tangent that meets anything else is lost.
/// </summary>
internal sealed class TangentSystem : SemiDiscreteSystem
{
    private readonly Dictionary<Operator, TangentOperator> operators = [];
    private readonly Dictionary<IFactor, TangentFactor> factors = [];
    private readonly TangentJumps jumps;
    private readonly Work counted = new();
    private State? weighed;

    public TangentSystem(GridSystem inner, IReadOnlyList<Parameter> parameters) : base(inner.Model, inner.Grid)
    {
        Inner = inner;
        ByParameter = [.. parameters.Select((parameter, index) => new Tangent(inner, parameter, index))];
        ByTime = new Tangent(inner, Time.Now, parameters.Count);
        All = [.. ByParameter, ByTime];
        jumps = new TangentJumps(this);
        Constraints = inner.Constraints is null ? null : new TangentConstraints(this, inner.Constraints);
    }

    public GridSystem Inner { get; }

    public Tangent[] ByParameter { get; }

    /// <summary>The solution's rate. It is carried only across an event whose time moves.</summary>
    public Tangent ByTime { get; }

    public Tangent[] All { get; }

    /// <summary>False while states are only looked at, so that their derivatives are not needed. A jump ends that.</summary>
    public bool IsCarrying { get; set; }

    public bool CarriesRate { get; set; }

    /// <summary>Called before an event gives the solution new values.</summary>
    public Action? BeforeChange { get; set; }

    public override Work Work => Inner.Work;

    public override (double From, double To) Window
    {
        get => Inner.Window;
        set => Inner.Window = value;
    }

    public override IReadOnlyList<Equation> Equations => Inner.Equations;

    public override Waves Waves => Inner.Waves;

    public override Structure Structure => Inner.Structure;

    public override State Solution => Inner.Solution;

    public override bool HoldsFields => Inner.HoldsFields;

    public override IMixedForm? MixedForm => Inner.MixedForm is { } form ? Unfollowed(form) : null;

    public override FieldScales Scales => Inner.Scales;

    public override ErrorNorm Norm => Inner.Norm;

    public override IInspector Inspector => Inner.Inspector;

    public override TangentConstraints? Constraints { get; }

    public override bool MaySlide => Inner.MaySlide;

    public override ILeapCheck? Leaps => Inner.Leaps;

    public override IClassicalStencils ClassicalStencils => Unfollowed(Inner.ClassicalStencils);

    public override IExponentials Exponentials => Unfollowed(Inner.Exponentials);

    public override ISpectra? Spectra => Inner.Spectra is { } spectra ? Unfollowed(spectra) : null;

    public override IReadOnlyList<double> StartRates => Inner.StartRates;

    public override IReadOnlyList<string> Warnings => Inner.Warnings;

    public bool Carries(Tangent tangent) => IsCarrying && !tangent.IsLost && (tangent != ByTime || CarriesRate);

    /// <summary>Forgets the last solve.</summary>
    public void Reset()
    {
        foreach (Tangent tangent in All)
            tangent.Reset();
        IsCarrying = true;
        CarriesRate = false;
        BeforeChange = null;
    }

    /// <summary>Gives the initial state its derivatives.</summary>
    public void Start()
    {
        jumps.Start();
        Constraints?.FollowAll(Model.Time.Start, Solution);
    }

    public void LoseAll()
    {
        foreach (Tangent tangent in All)
            tangent.Lose();
    }

    /// <summary>Sets the counts of work aside until <see cref="ResumeCounting"/>, since some choices depend on them.</summary>
    public void PauseCounting() => Work.CopyTo(counted);

    public void ResumeCounting() => counted.CopyTo(Work);

    /// <summary>Starts to carry the solution's rate, as its derivative by the time.</summary>
    public void TakeRate(double t)
    {
        IsCarrying = true;
        CarriesRate = true;
        PauseCounting();
        Inner.Set(ByTime.Of(Solution), Inner.Operator(Part.All).At(t, Solution));
        ResumeCounting();
        jumps.Impose(ByTime, t, Solution);
        Constraints?.Follow(ByTime, t, Solution, ByTime.Of(Solution));
    }

    /// <summary>Imposes the derivatives of the value conditions on one tangent of a state.</summary>
    public void Impose(Tangent tangent, double t, State u) => jumps.Impose(tangent, t, u);

    public override State NewState() => Inner.NewState();

    public override void Set(State into, in Combination sum)
    {
        if (sum.Evaluation.Operator is TangentOperator followed)
        {
            followed.Evaluate(into, sum);
            return;
        }
        foreach (Tangent tangent in All)
        {
            // Other operators serve probes. Should one ever reach the solution, its derivative shows that it is unknown.
            if (Carries(tangent))
                Inner.Set(tangent.Of(into), sum.Evaluation.Operator is null ? tangent.Of(sum) : double.NaN * tangent.Of(into));
        }
        Inner.Set(into, sum);
    }

    public override Combination Mass(in Combination sum)
    {
        if (Constraints is not { Move: true } || sum.Count == 0)
            return sum;
        weighed ??= Inner.Vectors.NewState();
        foreach (Tangent tangent in All)
        {
            if (Carries(tangent))
                Inner.Set(tangent.Of(weighed), Inner.Mass(tangent.Of(sum)));
        }
        Inner.Set(weighed, Inner.Mass(sum));
        return weighed;
    }

    public override double Dot(State a, State b) => Inner.Dot(a, b);

    public override StageScope Stages() => Inner.Stages();

    public override Operator Operator(Terms terms)
    {
        GridOperator own = Inner.Operator(terms);
        if (operators.TryGetValue(own, out TangentOperator? known))
            return known;
        return operators[own] = new TangentOperator(this, own, RatesOf(terms))
        {
            SolvesConstraints = Inner.Constraints?.Moving is { } moving && Array.Exists(own.Rates, moving.Space.IsReadBy),
        };
    }

    public override IFactor Factor(Terms terms) => Followed(Inner.Factor(terms), StencilOf(terms));

    public override IFactor AxisFactors(Terms terms) => Followed(Inner.AxisFactors(terms), StencilOf(terms));

    public override ImplicitTerms Implicit(Terms terms)
    {
        (Operator own, IFactor factor, bool isLinear) = Inner.Implicit(terms);
        if (Constraints is not { Move: true })
            return new ImplicitTerms(Operator(terms), Followed(factor, RatesOf(terms)), isLinear);
        Expr[] rows = Constraints.Among(RatesOf(terms));
        if (!operators.TryGetValue(own, out TangentOperator? known))
            operators[own] = known = new TangentOperator(this, own, rows);
        return new ImplicitTerms(known, Followed(factor, rows), isLinear);
    }

    public override SteadyEquations SteadyEquations() => Inner.SteadyEquations();

    public override INumbers Numbers(IReadOnlyList<Expr> formulas) => Inner.Numbers(formulas);

    public override Rates Rates(double t, State u) => Inner.Rates(t, u);

    public override ISmearing NewSmearing() => Inner.NewSmearing();

    public override void Impose(double t, State u)
    {
        jumps.Impose(t, u);
        Inner.Impose(t, u);
    }

    public override Fault? ImposeAtJump(double t, State u)
    {
        IsCarrying = true;
        jumps.ImposeAtJump(t, u);
        return Inner.ImposeAtJump(t, u);
    }

    public override void ShareLeaps(double t, State u, State spare)
    {
        if (Inner.Stated.HasTies)
            LoseAll();
        Inner.ShareLeaps(t, u, spare);
    }

    public override void CopyWalls(State from, State to)
    {
        foreach (Tangent tangent in All)
        {
            if (Carries(tangent))
                Inner.CopyWalls(tangent.Of(from), tangent.Of(to));
        }
        Inner.CopyWalls(from, to);
    }

    public override void Assign(State into, IReadOnlyList<Expr?> formulas, double t, State u) =>
        Unfollowed(Inner).Assign(into, formulas, t, u);

    public override State ValuesOf(double t, State u) => Inner.ValuesOf(t, u);

    public override Fault? FindUndetermined(double t, State u) => Inner.FindUndetermined(t, u);

    public override void WeighValues(ReadOnlySpan<double> weights) => Inner.WeighValues(weights);

    public override Fault? FromValues(double t, State u) => Unfollowed(Inner).FromValues(t, u);

    public override Fault? Change(State into, IReadOnlyList<Expr?> formulas, double t, State u)
    {
        IsCarrying = true;
        BeforeChange?.Invoke();
        jumps.Change(into, formulas, t, u);
        return Inner.Change(into, formulas, t, u);
    }

    public override ReadOnlySpan<FieldSummary> Summarize(State u) => Inner.Summarize(u);

    private T Unfollowed<T>(T part)
    {
        LoseAll();
        return part;
    }

    // Fixed unknowns are read from the state here, and not as data, since they too have derivatives.
    private Expr[] RatesOf(Terms terms) =>
        Inner.Constraints?.WithRates(Inner.Discretizer.Rates(terms)) ?? Inner.Discretizer.Rates(terms);

    // What comes through constraints has no stencil. Those factors only filter and iterate, which any matrix will do for.
    private Expr[] StencilOf(Terms terms) => Constraints is { Move: true } ? [] : RatesOf(terms);

    private TangentFactor Followed(IFactor own, Expr[] rates)
    {
        if (!factors.TryGetValue(own, out TangentFactor? known))
            factors[own] = known = new TangentFactor(this, own, rates);
        return known;
    }
}
