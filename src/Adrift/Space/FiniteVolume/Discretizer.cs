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
        TermRates = new TermRates(this);
        Choice = new StencilChoice(this);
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

    public StencilChoice Choice { get; }

    public TermRates TermRates { get; }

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
        {
            Expr rate = TermRates.Of(equation, terms, include);
            rates[equation.Field] = WithDynamicWalls(equation, rate, onWalls, StencilsFor(terms));
        }
        if (Values.Exist)
            rates = Ties.Balance(rates, terms.Parts, held => TermRates.Of(held, terms, include, isUnheld: true));
        return Interfaces is null || terms.Passage == Passage.None ? rates : Interfaces.Joined(rates, terms, include);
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

    /// <summary>Drops the limiters that are not needed, which takes the grid to tell.</summary>
    public void ResolveStencils(Func<Expr, double> largest) => Choice.Resolve(largest, Forget);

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
        Choice.StillHolds(largest) && Depletion.StillHolds(this, largest) && !sliding.IsInUse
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
                Stencil stencil = Choice.Of(equation.Field, axis);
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

    public Stencils StencilsFor(Terms terms) => terms.Differenced ? differences : Stencils;

    private void Forget()
    {
        known.Clear();
        Edges?.Forget();
        Numbers.Forget();
        differencedNumbers.Forget();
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
