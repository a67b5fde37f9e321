using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Block Gauss-Seidel: solves for each field in turn with the earlier ones known, by transforms where they fit and otherwise by
/// multigrid. For one field that is the whole solve.
/// </summary>
internal sealed unsafe class FieldSweep : IInverse
{
    private readonly EllipticSystem system;
    private readonly EllipticSpace space;
    private readonly FreeRows rows;
    private readonly Block[] blocks;
    private readonly StencilProduct? product;
    private readonly State? residual;
    private MinimalResiduals? minres;

    public FieldSweep(EllipticSystem system, EllipticSpace space, FreeRows rows)
    {
        this.system = system;
        this.space = space;
        this.rows = rows;
        blocks = new Block[system.Fields];
        for (int field = 0; field < blocks.Length; field++)
            blocks[field] = new Block(system, space.Passes, field);
        if (system.Fields == 1)
            return;

        // Fields that read few others go first, so that a triangular system is solved in one sweep.
        blocks = [.. blocks.OrderBy(block => FieldsReadBy(block.Field))];
        product = system.NewProduct();
        residual = system.NewState();
    }

    public EllipticMethod Method => blocks.Length == 1 ? blocks[0].Method : EllipticMethod.MultigridByFields;

    public bool Prepare()
    {
        foreach (Block block in blocks)
        {
            if (!block.Prepare())
                return false;
        }
        return true;
    }

    public int Apply(State into, State b, double reduction)
    {
        if (reduction < 1 && Method == EllipticMethod.MinimalResiduals)
        {
            minres ??= new MinimalResiduals(system, space, this);
            return minres.Solve(into, b, reduction);
        }
        for (int field = 0; field < system.Fields; field++)
            space.Passes.Clear(into.Field(field));
        if (blocks.Length == 1)
            return blocks[0].AddSolution(into.Data, b.Data, reduction);
        foreach (Block block in blocks)
        {
            // First come the rows that read no neighbours, such as a wall's value that follows another field.
            int field = block.Field;
            product!.OnlyField = field;
            product.Residual(residual!, b, into);
            space.Passes.AddProduct(into.Field(field), residual!.Field(field), rows.Inverses.Field(field));
            if (!block.HasNeighbours)
                continue;
            product.Residual(residual, b, into);
            block.AddSolution(into.Field(field), residual.Field(field), reduction: 1);
        }
        return 1;
    }

    private int FieldsReadBy(int field) =>
        system.Matrix.Entries.Where(entry => entry.Row == field).Select(entry => entry.Column).Distinct().Count();

    /// <summary>A field's entries for itself.</summary>
    private sealed class Block
    {
        private readonly EllipticSystem system;
        private readonly StencilEntry[] entries;
        private readonly CompactStencil? compact;
        private readonly TransformSolver? transforms;
        private FieldMultigrid? multigrid;
        private bool isSeparable;

        public Block(EllipticSystem system, FieldPasses passes, int field)
        {
            this.system = system;
            Field = field;
            entries = [.. system.Matrix.Entries.Where(entry => entry.Row == field && entry.Column == field)];
            HasNeighbours = Array.Exists(entries, entry => entry.Offset != default);
            if (CompactStencil.IsNeeded(entries))
            {
                compact = new CompactStencil(system.Machine, entries);
                entries = compact.Entries;
            }
            if (HasNeighbours && Separation.MayFit(system.Layout, entries))
                transforms = new TransformSolver(system, passes, field, entries);
        }

        public int Field { get; }

        public bool HasNeighbours { get; }

        public EllipticMethod Method
        {
            get
            {
                if (compact is not null)
                    return EllipticMethod.MultigridByFields;
                if (isSeparable)
                    return EllipticMethod.Transforms;
                return multigrid?.Method ?? EllipticMethod.MultigridByFields;
            }
        }

        public bool Prepare()
        {
            if (!HasNeighbours)
                return true;
            if (compact?.Refresh() == false)
                return false;
            isSeparable = transforms?.Prepare() == true;
            if (isSeparable)
                return true;
            multigrid ??= new FieldMultigrid(system.Machine, entries);
            multigrid.Prepare(system.Volumes.Field(Field));
            return true;
        }

        public int AddSolution(double* x, double* b, double reduction)
        {
            if (!isSeparable)
                return multigrid?.AddSolution(x, b, reduction) ?? 0;
            transforms!.AddSolution(x, b);
            return 1;
        }
    }
}
