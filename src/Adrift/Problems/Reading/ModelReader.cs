using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using static System.FormattableString;

namespace Adrift.Problems;

/// <summary>Reads a problem's entries into its model, in the order in which names become known.</summary>
internal sealed class ModelReader
{
    public const int MaxFields = 500;

    private readonly Entry root;
    private readonly DomainReader domain;
    private readonly Scope scope;
    private readonly Formulas formulas;
    private readonly ScalarReader scalars;
    private readonly Entry listed;
    private readonly IReadOnlyList<Parameter> symbols;
    private readonly InitialState? start;

    // The place of each unknown's equation in the list. Scalars come after the fields, wherever their equations stand.
    private int[] order = [];

    private ModelReader(Entry root, IReadOnlyList<Parameter> symbols, InitialState? start, bool runsBackward = false)
    {
        this.symbols = symbols;
        this.start = start;
        this.root = root.Only(Keys.Top);
        listed = root["equations"] ?? throw NoEquations(root);
        if (listed.AsList.Count == 0)
            throw listed.Expected("at least one equation", "Write it as in equations = \"u_t = u_xx\".");
        if (listed.AsList.Count > MaxFields)
        {
            throw listed.Fault(Invariant($"There are {listed.AsList.Count:N0} equations, and the limit is {MaxFields} fields."),
                "Lump species together, or leave out those that do not matter.");
        }
        CheckFormulaLimits(root);
        domain = new DomainReader(root, mayBeAbsent: root["scalars"]?.AsList.Count > 0);
        scope = new Scope(domain.Geometry, domain.Names, runsBackward)
        {
            Shapes = [.. root["domain"]?["shape"]?.Items.Select(shape => shape.Name) ?? []],
        };
        formulas = new Formulas(scope);
        scalars = new ScalarReader(root, formulas);
    }

    private Entry[] EquationsByUnknown => Array.ConvertAll(order, place => listed.AsList[place]);

    /// <param name="root">The problem's top table.</param>
    /// <param name="tables">What reads its tables.</param>
    /// <param name="supplied">Names whose values were given in code.</param>
    /// <param name="symbols">The parameters that are to stay symbols. Each is given the file's value.</param>
    /// <param name="start">An earlier state, whose values take the place of those in <c>[initial]</c>.</param>
    public static Model Read(Entry root, TableReader tables, IReadOnlyList<Supplied> supplied, IReadOnlyList<Parameter> symbols,
        InitialState? start = null) => new ModelReader(root, symbols, start).Read(tables, supplied);

    // First of all, so that a refusal does not wait for megabytes of other formulas to be bound.
    private static void CheckFormulaLimits(Entry entry)
    {
        try
        {
            Parser.CheckLimits(entry.Text);
        }
        catch (SyntaxException error)
        {
            throw entry.Fault(error);
        }
        for (int i = 0; i < entry.Items.Count; i++)
        {
            if (entry.Name.Length > 0 || entry.Items[i].Name is not ("title" or "tables" or "reactions"))
                CheckFormulaLimits(entry.Items[i]);
        }
    }

    private Model Read(TableReader tables, IReadOnlyList<Supplied> supplied)
    {
        ListNames(supplied);
        InterfaceReader? interfaces = root["interfaces"] is { } planes ? new InterfaceReader(planes, formulas) : null;
        EquationSyntax[] equations = [.. listed.AsList.Select(entry => EquationReader.Parse(entry, scope.Vocabulary))];
        DeclareNames(equations, tables, supplied);

        // Only now can the times be read, and the parameters have already been bound to a time that runs forward.
        if (!scope.RunsBackward && TimeReader.EndsBeforeStart(root, formulas))
            return new ModelReader(root, symbols, start, runsBackward: true).Read(tables, supplied);
        NameAdvice.WarnOfHiddenDerivatives(scope);
        AxisModel[] axes = domain.Read(formulas);
        axes = interfaces?.Cut(axes) ?? axes;
        foreach (Supplied value in supplied)
            value.Check(axes);

        var solver = new SolverReader(root["solver"], formulas);
        var balances = new BalanceReader(formulas, listed.AsList, equations, order);
        FieldModel[] fields = Fields(balances, axes, solver);
        ObservedModel[] observed = new ObservedReader(formulas).Read(root["observe"]);
        (TimeModel time, EventModel[] events) = Stationary.Holds(root, fields, formulas.Scope)
            ? (Stationary.Time, [])
            : new TimeReader(root, formulas).Read(root["events"]);
        balances.CheckFluxes();
        var model = new Model
        {
            Title = root["title"]?.AsText("Heat in a rod") ?? "",
            Geometry = domain.Geometry,
            Axes = axes,
            Shapes = domain.ReadShapes(formulas),
            HasDomain = domain.Exists,
            Fields = fields,
            Parameters = formulas.Constants(root["parameters"]),
            Events = events,
            Observed = observed,
            Units = UnitReader.Read(root["units"], scope, observed),
            Time = time,
            Solver = solver.Read(time, domain.LacksCells),
            Places = Places(),
            Warnings = scope.Vocabulary.Warnings,
        };
        if (!domain.Exists && model.Solver.Step is { } step && step.Value.Contains(SolverSettings.Spacing))
            throw new ProblemException(step.Where, "The problem has no domain, and so no spacing h.", "Give a number.");

        // Last of all, since any formula may have asked for one.
        return HiddenUnknowns.Add(interfaces?.AddTo(model) ?? model, root, formulas);
    }

    // Every field with a rate has an initial value, so those names are known before the equations are.
    private void ListNames(IReadOnlyList<Supplied> supplied)
    {
        foreach (string table in (string[])["parameters", "tables", "initial"])
        {
            foreach (Entry entry in root[table]?.Items ?? [])
                scope.Vocabulary.Add(entry.Name);
        }
        foreach (Supplied value in supplied)
            scope.Vocabulary.Add(value.Function.Name);
        foreach (string name in start?.Names ?? [])
            scope.Vocabulary.Add(name);
        foreach (string name in scalars.Names)
            scope.Vocabulary.Add(name);
    }

    private void DeclareNames(EquationSyntax[] equations, TableReader tables, IReadOnlyList<Supplied> supplied)
    {
        Entry? parameters = root["parameters"]?.AsTable("[parameters], with D = 0.1 on the next line");
        foreach (Entry parameter in parameters?.Items ?? [])
        {
            bool isReactions = parameter is { Name: "reactions", Items: [{ Kind: EntryKind.Table }, ..] };
            if (isReactions || parameter is { Name: "title", Kind: EntryKind.Text })
                throw parameter.KeyFault($"'{parameter.Name}' is not a parameter.", Keys.Misplaced(parameter)!);
            scope.Declare(parameter, isFunction: false);
            if (parameter.Kind == EntryKind.Number && !parameter.Source.IsOverride)
                scope.Numbers.Add(parameter.Name);
        }
        foreach (Entry table in root["tables"]?.AsTable("[tables], with D = { file = … } on the next line").Items ?? [])
        {
            scope.Declare(table, isFunction: true);
            scope.Functions[table.Name] = new UserFunction(tables.Read(table), 1);
        }
        foreach (Supplied value in supplied)
            value.Declare(scope);
        Entry? initial = start?.WithNames(root["initial"]) ?? root["initial"];
        var finder = new FieldFinder(formulas, parameters, initial, scalars.Names) { Boundary = root["boundary"] };
        order = finder.Declare(listed.AsList, equations);
        scalars.CheckEquations(EquationsByUnknown);
        if (parameters is not null)
            formulas.BindParameters(parameters, symbols);
    }

    private FieldModel[] Fields(BalanceReader reader, AxisModel[] axes, SolverReader solver)
    {
        // The pairing of equations may need these two early.
        Formula?[]? initial = null;
        Condition?[][]? conditions = null;
        var kinetics = new Kinetics(root["reactions"], formulas);
        Entry? stated = start?.Entries(root["initial"], scope, axes) ?? root["initial"];
        Balance[] balances = reader.Read(kinetics, stated, Conditions);
        order = reader.Order;
        Entry[] entries = EquationsByUnknown;
        initial ??= StateReader.Read(stated, formulas, isInitial: true);
        Formula?[] exact = StateReader.Read(root["exact"], formulas, isInitial: false);
        conditions = Conditions();
        bool[]? nonnegative = solver.Nonnegative();
        bool areTolerancesListed = root["solver"]?["absolute_tolerance"]?.Kind == EntryKind.List;

        var fields = new FieldModel[balances.Length];
        for (int field = 0; field < fields.Length; field++)
        {
            string name = scope.Fields[field];
            Balance balance = balances[field];
            if (balance.Capacity.IsZero)
                initial[field] ??= new Formula(Expr.Zero, entries[field].Where);
            fields[field] = new FieldModel
            {
                // A program asks for a field, and a saved run knows it, by the accents as they were typed.
                Name = stated?[name]?.TypedName ?? name,
                Where = entries[field].Where,
                Capacity = balance.Capacity,
                Terms = balance.Terms,
                Conserved = balance.Conserved,
                Kinetics = kinetics.IsSpecies(field)
                    ? formulas.Check(root["reactions"]!, kinetics.SourceOf(field), Kinetics.Allowed)
                    : Expr.Zero,
                Initial = initial[field] ?? throw (root["initial"] ?? entries[field]).Fault(
                    $"{name} has no initial value.", $"Add {name} = 0, or a formula, under [initial]."),
                Exact = exact[field],
                Conditions = conditions[field],
                Nonnegative = nonnegative?[field] ?? kinetics.IsSpecies(field),
                AbsoluteTolerance = solver.AbsoluteTolerance(areTolerancesListed ? order[field] : field),
            };
            if (scope.IsScalar(field))
                fields[field] = scalars.Settle(fields[field]);
        }
        if (root["boundary"] is { } boundary)
            reader.Complete(fields, new RateConditions(formulas, boundary, balances), () => new(scope, axes, Start()));
        return fields;

        BoundaryStart Start() => new(axes, formulas, root["time"]?["start"], initial!,
            field => solver.Nonnegative()?[field] ?? kinetics.IsSpecies(field));

        Condition?[][] Conditions()
        {
            if (conditions is not null)
                return conditions;
            initial ??= StateReader.Read(stated, formulas, isInitial: true);
            scalars.CheckConditions();
            var sides = new BoundaryReader(formulas, axes)
            {
                Shapes = scope.Shapes,
                Start = Start(),
            };
            return conditions = sides.Read(root["boundary"]);
        }
    }

    private Dictionary<string, SourceLocation> Places()
    {
        var places = new Dictionary<string, SourceLocation>();
        Note(root);
        return places;

        void Note(Entry table)
        {
            foreach (Entry entry in table.Items)
            {
                places[entry.Key] = entry.Where;
                if (entry is { Kind: EntryKind.Table, Key: not "parameters" })
                    Note(entry);
            }
        }
    }

    private static ProblemException NoEquations(Entry root) =>
        root.Items.Select(table => table["equations"]).FirstOrDefault(entry => entry is not null) is { } misplaced
            ? misplaced.KeyFault($"The equations are under [{misplaced.Owner}].", Keys.Misplaced(misplaced)!)
            : root.Fault("The problem has no equations.", "Start it with a line such as equations = \"u_t = u_xx\".");
}
