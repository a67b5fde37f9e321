using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The rate of each field at a node, as an expression of the values at the nodes around it.</summary>
internal sealed class Discretizer
{
    private readonly Model model;
    private readonly Stencils differences;
    private readonly FieldNumbers differencedNumbers;
    private readonly Sliding sliding;
    private readonly HashSet<Expr> resolved = [];
    private readonly Dictionary<int, Expr[]> known = [];

    public Discretizer(Model model, Grid grid)
    {
        this.model = model;
        IsSecondOrder = grid.SpaceOrder == 2 && !model.Solver.IsSpectral;
        var equations = new Equation[model.Fields.Count];
        for (int field = 0; field < equations.Length; field++)
            equations[field] = new Equation(model, field);
        if (!model.Solver.IsSpectral)
            FlowFinder.JoinTerms(equations, model.Geometry);
        Equations = equations;
        Drifts = new Drifts(this);
        var walls = new Walls(model, grid, equations);
        var means = new CellMeans(grid, equations);
        Numbers = new FieldNumbers(this, Part.All);
        differencedNumbers = new FieldNumbers(this, Sparse(Part.All));
        Stencils = new Stencils(grid, walls, means, Numbers, FourierAxes.Of(model, grid));
        if (grid.SpaceOrder > 2)
            Stencils = new HighOrderStencils(Stencils);
        else if (grid.Cut is not null)
            Stencils = new CutStencils(Stencils, equations);
        else if (walls.HaveClosures)
            Stencils = new HigherWallStencils(Stencils);
        if (model.Interfaces.Count > 0)
        {
            Interfaces = new Interfaces(this);
            Stencils = new InterfaceStencils(Stencils, Interfaces.Laws);
        }
        differences = IsSecondOrder ? Stencils : new Stencils(grid, walls, means, differencedNumbers);
        Waves = new Waves(equations, grid.Dimensions);
        Depletion = new Depletion(model);
        sliding = new Sliding(model, Depletion);
        Values = new WallValues(walls, means, Numbers, equations.Length, model.Solver.BoundaryCorrection);
        Variables = new StateVariables(model, equations, Stencils, Values);
        new DataChecks(this).RefuseDerivativesOfJumps();
    }

    public Model Model => model;

    public IReadOnlyList<Equation> Equations { get; }

    public Stencils Stencils { get; }

    public FieldNumbers Numbers { get; }

    public Waves Waves { get; }

    public Drifts Drifts { get; }

    public WallValues Values { get; }

    /// <summary>
    /// What a state holds. The rates are expressions of that; the stencils and waves are of the fields' values.
    /// </summary>
    public StateVariables Variables { get; }

    /// <summary>Null if there are none.</summary>
    public Interfaces? Interfaces { get; }

    public Depletion Depletion { get; }

    public bool MaySlide => sliding.IsInUse;

    public Convolutions Convolutions => field ??= new Convolutions(this);

    public WallTies Ties => field ??= new WallTies(this);

    /// <summary>What the shapes' edges add to the rates; null if there are none.</summary>
    public EdgeRates? Edges => Stencils is CutStencils cut ? field ??= new EdgeRates(this, cut) : null;

    private bool IsSecondOrder { get; }

    private Walls Walls => Stencils.Walls;

    public Expr[] Rates(Terms terms)
    {
        if (known.TryGetValue(terms.Key, out Expr[]? rates))
            return rates;
        if (terms.UndoesReaction && terms.Parts.HasFlag(Part.Boundary))
        {
            Expr[] plain = Rates(terms with { UndoesReaction = false });
            Expr[] reaction = Unconstrained(Part.Reaction, _ => true);
            rates = [.. plain.Select((rate, field) => rate - Call.If(Values.Masked(field, 1), 0, reaction[field]))];
            return known[terms.Key] = ScalarReads.Once(rates, model, Stencils);
        }
        rates = OfValues(terms, _ => true, dynamicWalls: true);
        rates = model.Solver.BoundaryCorrection ? Values.Following(rates, terms) : Values.Given(rates, terms);
        return known[terms.Key] = ScalarReads.Once(Variables.OfState(rates), model, Stencils);
    }

    /// <summary>
    /// The rates from those of the chosen parts' terms that pass a test, before the value conditions have their say.
    /// </summary>
    public Expr[] Unconstrained(Terms terms, Func<Term, bool> include, bool dynamicWalls = true) =>
        Variables.OfState(OfValues(terms with { Passage = Passage.Given }, include, dynamicWalls));

    /// <summary>The same, as expressions of the fields' values.</summary>
    public Expr[] OfValues(Terms terms, Func<Term, bool> include, bool dynamicWalls)
    {
        var rates = new Expr[Equations.Count];
        Part onWalls = dynamicWalls ? terms.Parts : Part.None;
        foreach (Equation equation in Equations)
            rates[equation.Field] = WithDynamicWalls(equation, Rate(equation, terms, include), onWalls, StencilsFor(terms));
        if (Values.Exist)
            rates = Ties.Balance(rates, terms.Parts, held => Rate(held, terms, include, isUnheld: true));
        return Interfaces is null || terms.Passage == Passage.None ? rates : Interfaces.Joined(rates, terms, include);
    }

    /// <summary>A field's rate from its equation, which at a held wall takes the stencils' estimate of the flux.</summary>
    public Expr UnheldRate(Equation equation, Terms terms) => Rate(equation, terms, _ => true, isUnheld: true);

    /// <summary>All that this rate takes to be carried down the axis at a side.</summary>
    public Expr WallFlux(Equation equation, Side side, Terms terms)
    {
        var means = new WeightedMeans(equation, StencilsFor(terms));
        List<Term> fluxes = equation.Terms.FindAll(term => term.Axis == side.Axis && term.Flux is not null);
        Expr flux = Sum.Of(fluxes.Select(term => means.Outer(term) * WallFlux(equation, term, terms, side)));
        return StencilsFor(terms) is HighOrderStencils high
            ? flux + new Upwinding(this, high, equation, side.Axis).WallFlux(side)
            : flux;
    }

    /// <summary>A term's flux through the face above a node, at second order.</summary>
    public Expr FaceFlux(Equation equation, Term term, Terms terms, Offset at, bool isUnheld = true)
    {
        Stencils stencils = isUnheld ? StencilsFor(terms) : StencilsFor(terms).InEquationOf(equation.Field);
        if (Drifts.FaceFlux(equation, term, terms, at) is { } fitted)
            return stencils is CutStencils cut && !term.IsUpwinded ? fitted + cut.BeyondNodes(equation, term, at) : fitted;
        return term.IsUpwinded
            ? AdvectionOf(equation, term.Axis, terms).FaceFlux(term, at)
            : new Kirchhoff(stencils, term.Axis, at).Flux(term.Flux!) * Walls.Edges.Conductance(equation, term, at);
    }

    /// <summary>The same terms with second-order differences along every axis.</summary>
    public Terms Sparse(Terms terms) => terms with { Differenced = !IsSecondOrder };

    /// <summary>The ghosts that any scheme needs. Those that choose their own advection stencil reach two nodes.</summary>
    public Offset Ghosts()
    {
        Offset reach = Offset.Max(Jacobian.Reach(Rates(Sparse(Part.All))), NumberUses.Reach(this));
        if (Stencils is HighOrderStencils)
            reach = Offset.Max(reach, Jacobian.Reach(Rates(Part.All)));
        Offset ghosts = default;
        bool advects = Equations.Any(equation => equation.Terms.Exists(term => term.IsUpwinded));
        for (int axis = 0; axis < model.Axes.Count; axis++)
            ghosts = ghosts.Moved(axis, Math.Max(reach[axis], advects ? 2 : 1));
        return ghosts;
    }

    /// <summary>
    /// Drops the limiter where a fixed cell Péclet number is at most 2 everywhere, which takes the grid to tell.
    /// </summary>
    public void ResolveStencils(Func<Expr, double> largest)
    {
        for (int field = 0; field < Equations.Count; field++)
        {
            for (int axis = 0; axis < model.Axes.Count; axis++)
            {
                if (StencilOf(field, axis) != Stencil.Auto)
                    continue;
                Expr peclet = Peclet(field, axis);
                if (!peclet.Has(Dependence.Time | Dependence.State) && largest(peclet) <= 2 && resolved.Add(peclet))
                    Forget();
            }
        }
    }

    /// <summary>Eases the switches that steps would chatter about, which takes the initial state to scale.</summary>
    public void ResolveSwitches(Func<Expr, double> largest)
    {
        if (Depletion.Resolve(this, largest))
            Forget();
        if (!sliding.Resolve(this, largest))
            return;
        Walls.Ease(sliding.Apply, Equations);
        Forget();
    }

    /// <summary>A reaction as it is evaluated.</summary>
    public Expr Eased(Expr reaction) => Depletion.Apply(sliding.Apply(reaction));

    /// <summary>Whether what was resolved for other values of the parameters is still sound for the present ones.</summary>
    public bool StillHolds(Func<Expr, double> largest) =>
        resolved.All(peclet => largest(peclet) <= 2) && Depletion.StillHolds(this, largest) && !sliding.IsInUse
        && !Numbers.DependOnParameters && !Walls.DependOnParameters && Stencils.Means.Roughness.StillHolds()
        && !(Stencils is HighOrderStencils && new RoughData(model, Stencils.Grid).DependsOnParameters);

    /// <summary>A field's entry on the mass matrix's diagonal: 0 where its equation is a constraint, and otherwise 1.</summary>
    public Expr Mass(int field)
    {
        Expr mass = model.Fields[field].IsAlgebraic ? 0 : 1;
        foreach (Side side in Walls.Sides)
            mass = Call.If(Walls.Replaced(field, side), 1, mass);
        if (Walls.OnShapes is not { } edges)
            return mass;
        return Call.If(CutTables.IsUnknown, Call.If(Stencils.AtPoint(edges.HoldsNode(field)), 1, mass), 1);
    }

    /// <summary>What the terms and conditions are like, once the stencils are resolved.</summary>
    public Structure Describe()
    {
        Part parts = Values.Move && model.Solver.BoundaryCorrection ? Part.Boundary : Part.None;
        int order = 0;
        bool limited = false;
        foreach (Equation equation in Equations)
        {
            order = Math.Max(order, equation.Order);
            foreach (Term term in equation.Terms)
                parts |= term.Part;
            foreach (Side side in Walls.Sides)
                parts |= DynamicParts(equation.Field, side);
            for (int axis = 0; axis < model.Axes.Count; axis++)
            {
                Stencil stencil = StencilOf(equation.Field, axis);
                limited |= stencil == Stencil.Auto || stencil.IsNonlinear();
            }
        }
        return new Structure
        {
            Parts = parts,
            Order = order,
            SpaceOrder = Stencils.Grid.SpaceOrder,
            Limited = limited && Stencils is not HighOrderStencils,
            HasConstraints = model.Fields.Any(field => field.IsAlgebraic),
            IsNonlocal = Nonlocal.IsIn(Rates(Part.All)),
            Convolves = GridConvolution.Fills(Rates(Part.All)),
            IsSpectral = model.Solver.IsSpectral,
            FluxStencils = NumberUses.FluxStencils(this),
            HasShapes = Edges is not null,
            HasValueConditions = Values.Exist,
            HasMovingValues = Values.Move,
            HasTiedValues = Values.CoupleFields,
            CorrectsWalls = model.Solver.BoundaryCorrection && Values.Exist && !Values.CoupleFields,
        };
    }

    /// <summary>The parts that the terms of a field's dynamic condition belong to.</summary>
    private Part DynamicParts(int field, Side side)
    {
        if (Walls.Dynamic(field, side) is not { } condition)
            return Part.None;
        Part parts = Part.None;
        foreach (Expr term in Derivatives.Expand(condition.Value))
            parts |= PartOf(term);
        return parts;
    }

    /// <summary>The cell Péclet number of a field along an axis, at the face above a node.</summary>
    public Expr Peclet(int field, int axis)
    {
        Expr speed = Waves.Speed(field, axis);
        if (speed.IsZero)
            return speed;
        Expr carried = Stencils.Spacing(axis, 0) * Stencils.AtFace(speed, axis, default);
        Expr diffusivity = Call.Abs(Stencils.AtFace(Waves.Diffusivity(field, axis), axis, default));
        Expr number = Call.If(Call.Less(0, carried), carried / diffusivity, 0);
        if (number is not Constant)
            number = Stencils.WhereOpen(number, axis, default);
        return number is Constant ? number : Stencils.OrAtWalls(number, axis, default, side => side.IsMax ? Expr.Zero : null);
    }

    /// <summary>The stencil that a field's advection along an axis gets; Auto if it is limited where it has to be.</summary>
    public Stencil StencilOf(int field, int axis, Stencil? chosen = null)
    {
        Stencil stencil = Stencils.IsFourier(axis) ? Stencil.Central : chosen ?? model.Solver.Advection;
        if (stencil != Stencil.Auto)
            return Waves.Speed(field, axis).IsZero ? Stencil.Central : stencil;

        // With third or fourth derivatives there is no maximum principle to keep, and a limiter would only clip the peaks.
        Expr peclet = Peclet(field, axis);
        bool central = Equations[field].Order > 2 || (peclet is Constant number ? number.Value <= 2 : resolved.Contains(peclet));
        return central ? Stencil.Central : Stencil.Auto;
    }

    public Stencils StencilsFor(Terms terms) => terms.Differenced ? differences : Stencils;

    private void Forget()
    {
        known.Clear();
        Edges?.Forget();
        Numbers.Forget();
        differencedNumbers.Forget();
    }

    private Expr Rate(Equation equation, Terms terms, Func<Term, bool> include, bool isUnheld = false)
    {
        var means = new WeightedMeans(equation, isUnheld ? StencilsFor(terms) : StencilsFor(terms).InEquationOf(equation.Field));
        var rates = new List<Expr>();
        foreach (Term term in equation.Terms)
        {
            if (!terms.Parts.HasFlag(term.Part) || !include(term))
                continue;
            rates.Add(term.Flux is null
                ? Pointwise(equation, term, terms, means)
                : means.Outer(term) * (NetFlux(equation, term, terms, isUnheld) - Spreading(equation, term, terms, isUnheld)));
        }
        for (int axis = 0; axis < model.Axes.Count; axis++)
        {
            if (StencilsFor(terms) is HighOrderStencils high)
            {
                rates.Add(new Upwinding(this, high, equation, axis).Terms(terms.Parts));
            }
            else if (terms.Parts.HasFlag(Terms.AdvectionAlong(axis)) && Waves.IsInSystem(equation.Field, axis))
            {
                Advection advection = AdvectionOf(equation, axis, terms);
                int power = Stencils.Grid.Axes[axis].RadialPower;
                rates.Add(Stencils.Divergence(axis, power, default, advection.Dissipation, _ => Expr.Zero));
            }
        }
        return Sum.Of(rates) / means.Mean(equation.Divisor);
    }

    private Expr Pointwise(Equation equation, Term term, Terms terms, WeightedMeans means)
    {
        if (term.IsUpwinded && StencilsFor(terms) is HighOrderStencils high)
            return new WeightedMeans(equation, high.OneSided).Mean(term.Outer);
        Expr rate = means.Mean(term.Kind == TermKind.Reaction ? Eased(term.Outer) : term.Outer);
        for (int axis = 0; axis < model.Axes.Count && term.IsUpwinded; axis++)
            rate += AdvectionOf(equation, axis, terms).Correction(term.Outer);
        return rate;
    }

    private Expr Spreading(Equation equation, Term term, Terms terms, bool isUnheld) => term.Carriage?.Slope is null
        ? Expr.Zero
        : new FlowFaces(this, terms, term).Spreading(side => isUnheld || !Walls.ReplacesEquation(equation.Field, side))
            + (Edges?.Spreading(equation, term) ?? Expr.Zero);

    private Expr NetFlux(Equation equation, Term term, Terms terms, bool isUnheld)
    {
        Stencils stencils = StencilsFor(terms);
        if (stencils.IsFourier(term.Axis))
            return FourierDerivative.Of(term.Axis, stencils.AtNode(term.Flux!));
        if (stencils is HighOrderStencils high)
            return high.NetFlux(term.Axis, term.RadialPower, term.Flux!, default, UsedWallFlux);
        Expr net = stencils.Divergence(
            term.Axis, term.RadialPower, default, at => FaceFlux(equation, term, terms, at, isUnheld), UsedWallFlux);
        return Edges is null ? net : net + Edges.Net(equation, term, isUnheld);

        Expr? UsedWallFlux(Side side) =>
            Walls.ReplacesEquation(equation.Field, side) && !isUnheld ? null : WallFlux(equation, term, terms, side);
    }

    private Expr WallFlux(Equation equation, Term term, Terms terms, Side side)
    {
        Stencils stencils = StencilsFor(terms);

        // One term takes the whole given flux, so that every part conserves the total on its own.
        if (Walls.Flux(equation.Field, side) is { } given)
        {
            if (term != FluxBearer(equation, term.Axis))
                return Expr.Zero;
            Expr flux = -side.Outward * given.Value / term.Outer;
            return FlowFaces.Of(this, terms, equation, term.Axis)?.OfCondition(flux, side)
                ?? stencils.AtWall(flux, side, default);
        }
        return term.IsUpwinded && stencils is not HighOrderStencils
            ? AdvectionOf(equation, term.Axis, terms).WallFlux(term, side)
            : stencils.WallFlux(term.Flux!, side);
    }

    /// <summary>The term that takes a given flux along an axis.</summary>
    public static Term FluxBearer(Equation equation, int axis)
    {
        List<Term> fluxes = equation.Terms.FindAll(term => term.Axis == axis && term.Flux is not null);
        return fluxes.Find(term => term.Kind == TermKind.Diffusion) ?? fluxes[0];
    }

    private Advection AdvectionOf(Equation equation, int axis, Terms terms)
    {
        Stencil stencil = StencilOf(equation.Field, axis, terms.Advection);
        Stencil upwind = stencil == Stencil.Auto ? Stencil.Koren : stencil;
        if ((terms.Unlimited || (stencil == Stencil.Auto && equation.MayFill)) && upwind.IsNonlinear())
            upwind = Stencil.Upwind;
        return new Advection(StencilsFor(terms), Waves, equation, axis, upwind,
            blends: stencil == Stencil.Auto && !equation.HasCusp)
        {
            Flows = FlowFaces.Of(this, terms, equation, axis),
        };
    }

    private Expr WithDynamicWalls(Equation equation, Expr rate, Part parts, Stencils stencils)
    {
        foreach (Side side in Walls.Sides)
        {
            if (Walls.Dynamic(equation.Field, side) is not { } condition)
                continue;
            Expr chosen = Sum.Of(Derivatives.Expand(condition.Value).Where(term => parts.HasFlag(PartOf(term))));
            rate = Call.If(Walls.Nodes(condition, side), stencils.AtWall(chosen, side, default), rate);
        }
        return rate;
    }

    private static Part PartOf(Expr wallTerm) =>
        Derivatives.Outermost(wallTerm) is [var first, ..] ? Terms.DiffusionAlong(first.Axis) : Part.Reaction;
}
