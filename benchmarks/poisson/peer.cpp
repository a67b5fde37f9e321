// hypre on -div(K grad u) = f in the unit square or cube, with u = 0 on the walls.
//
//     peer DIMENSIONS CELLS INPUT OUTPUT SOLVER [KEY=VALUE ...]
//
// INPUT holds K and then f at every node, as doubles with x fastest, and OUTPUT gets u. A face takes the harmonic mean of K.
// SOLVER is pfmg, smg or amg. It prints the CPU seconds of set-up and solve, without the assembly, and the iterations.
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <HYPRE_struct_ls.h>
#include <mpi.h>

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <map>
#include <string>
#include <vector>

namespace {

constexpr double Tolerance = 1e-8;
constexpr int MostIterations = 400;
const MPI_Comm Self = MPI_COMM_SELF;
std::map<std::string, double> options;

double option(const char* key, double usual) { return options.count(key) ? options[key] : usual; }

double seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

// The inner nodes' equations. A row holds the centre, then the lower neighbours, then the upper ones.
struct System {
    int dimensions, side, width;
    std::vector<long> nodes;
    std::vector<double> rows, b, x;
};

System assemble(int dimensions, int cells, const double* k, const double* f) {
    System s{dimensions, cells - 1, 2 * dimensions + 1, {}, {}, {}, {}};
    const long strides[] = {1, cells + 1, long(cells + 1) * (cells + 1)};
    for (int z = dimensions == 3; z < (dimensions == 3 ? cells : 1); z++) {
        for (int y = 1; y < cells; y++) {
            for (int x = 1; x < cells; x++) {
                const int place[] = {x, y, z};
                long node = x + y * strides[1] + z * strides[2];
                size_t centre = s.rows.size();
                s.rows.push_back(0);
                for (int step : {-1, 1}) {
                    for (int axis = 0; axis < dimensions; axis++) {
                        double face = 2.0 * cells * cells / (1 / k[node] + 1 / k[node + step * strides[axis]]);
                        s.rows[centre] += face;
                        s.rows.push_back((place[axis] + step) % cells == 0 ? 0 : -face);
                    }
                }
                s.nodes.push_back(node);
                s.b.push_back(f[node]);
            }
        }
    }
    s.x.resize(s.b.size());
    return s;
}

struct Boxed {
    HYPRE_StructMatrix a;
    HYPRE_StructVector b, x;
    int first[3], last[3];
};

// Symmetric storage needs only the centre and the lower neighbours.
Boxed box(System& s) {
    Boxed m{{}, {}, {}, {0, 0, 0}, {s.side - 1, s.side - 1, s.side - 1}};
    HYPRE_StructGrid grid;
    HYPRE_StructGridCreate(Self, s.dimensions, &grid);
    HYPRE_StructGridSetExtents(grid, m.first, m.last);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructStencil stencil;
    HYPRE_StructStencilCreate(s.dimensions, s.dimensions + 1, &stencil);
    for (int entry = 0; entry <= s.dimensions; entry++) {
        int offset[] = {-(entry == 1), -(entry == 2), -(entry == 3)};
        HYPRE_StructStencilSetElement(stencil, entry, offset);
    }
    HYPRE_StructMatrixCreate(Self, grid, stencil, &m.a);
    HYPRE_StructMatrixSetSymmetric(m.a, 1);
    HYPRE_StructMatrixInitialize(m.a);
    std::vector<double> values(s.b.size());
    for (int entry = 0; entry <= s.dimensions; entry++) {
        for (size_t i = 0; i < values.size(); i++)
            values[i] = s.rows[i * s.width + entry];
        HYPRE_StructMatrixSetBoxValues(m.a, m.first, m.last, 1, &entry, values.data());
    }
    HYPRE_StructMatrixAssemble(m.a);
    for (HYPRE_StructVector* vector : {&m.b, &m.x}) {
        HYPRE_StructVectorCreate(Self, grid, vector);
        HYPRE_StructVectorInitialize(*vector);
        HYPRE_StructVectorSetBoxValues(*vector, m.first, m.last, vector == &m.b ? s.b.data() : s.x.data());
        HYPRE_StructVectorAssemble(*vector);
    }
    return m;
}

void structured(System& s, bool isPfmg) {
    Boxed m = box(s);
    bool cg = option("cg", 1);
    int sweeps = option("sweeps", 1), iterations;
    double start = seconds();
    HYPRE_StructSolver cycle;
    if (isPfmg) {
        HYPRE_StructPFMGCreate(Self, &cycle);
        HYPRE_StructPFMGSetTol(cycle, cg ? 0 : Tolerance);
        HYPRE_StructPFMGSetMaxIter(cycle, cg ? 1 : MostIterations);
        HYPRE_StructPFMGSetZeroGuess(cycle);
        HYPRE_StructPFMGSetRelaxType(cycle, option("relax", 1));
        HYPRE_StructPFMGSetRAPType(cycle, option("rap", 0));
        HYPRE_StructPFMGSetSkipRelax(cycle, option("skip", 1));
        HYPRE_StructPFMGSetNumPreRelax(cycle, sweeps);
        HYPRE_StructPFMGSetNumPostRelax(cycle, sweeps);
    } else {
        HYPRE_StructSMGCreate(Self, &cycle);
        HYPRE_StructSMGSetTol(cycle, cg ? 0 : Tolerance);
        HYPRE_StructSMGSetMaxIter(cycle, cg ? 1 : MostIterations);
        HYPRE_StructSMGSetZeroGuess(cycle);
    }
    auto setup = isPfmg ? HYPRE_StructPFMGSetup : HYPRE_StructSMGSetup;
    auto solve = isPfmg ? HYPRE_StructPFMGSolve : HYPRE_StructSMGSolve;
    if (cg) {
        HYPRE_StructSolver outer;
        HYPRE_StructPCGCreate(Self, &outer);
        HYPRE_StructPCGSetTol(outer, Tolerance);
        HYPRE_StructPCGSetTwoNorm(outer, 1);
        HYPRE_StructPCGSetMaxIter(outer, MostIterations);
        HYPRE_StructPCGSetPrecond(outer, solve, setup, cycle);
        HYPRE_StructPCGSetup(outer, m.a, m.b, m.x);
        HYPRE_StructPCGSolve(outer, m.a, m.b, m.x);
        HYPRE_StructPCGGetNumIterations(outer, &iterations);
    } else {
        setup(cycle, m.a, m.b, m.x);
        solve(cycle, m.a, m.b, m.x);
        (isPfmg ? HYPRE_StructPFMGGetNumIterations : HYPRE_StructSMGGetNumIterations)(cycle, &iterations);
    }
    std::printf("%.4f %d\n", seconds() - start, iterations);
    HYPRE_StructVectorGetBoxValues(m.x, m.first, m.last, s.x.data());
}

HYPRE_ParCSRMatrix sparse(const System& s) {
    int count = s.b.size();
    const int strides[] = {1, s.side, s.side * s.side};
    HYPRE_IJMatrix matrix;
    HYPRE_IJMatrixCreate(Self, 0, count - 1, 0, count - 1, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    std::vector<int> sizes(count, s.width), none(count, 0);
    HYPRE_IJMatrixSetDiagOffdSizes(matrix, sizes.data(), none.data());
    HYPRE_IJMatrixInitialize(matrix);
    for (int row = 0; row < count; row++) {
        int columns[7], used = 0;
        double values[7];
        for (int entry = 0; entry < s.width; entry++) {
            values[used] = s.rows[size_t(row) * s.width + entry];
            columns[used] = entry == 0 ? row : row + (entry > s.dimensions ? 1 : -1) * strides[(entry - 1) % s.dimensions];
            used += values[used] != 0;
        }
        HYPRE_IJMatrixSetValues(matrix, 1, &used, &row, columns, values);
    }
    HYPRE_IJMatrixAssemble(matrix);
    HYPRE_ParCSRMatrix object;
    HYPRE_IJMatrixGetObject(matrix, (void**)&object);
    return object;
}

HYPRE_ParVector column(const std::vector<double>& values, HYPRE_IJVector& handle) {
    HYPRE_IJVectorCreate(Self, 0, values.size() - 1, &handle);
    HYPRE_IJVectorSetObjectType(handle, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(handle);
    HYPRE_IJVectorSetValues(handle, values.size(), nullptr, values.data());
    HYPRE_IJVectorAssemble(handle);
    HYPRE_ParVector object;
    HYPRE_IJVectorGetObject(handle, (void**)&object);
    return object;
}

void algebraic(System& s) {
    HYPRE_IJVector rightSide, solution;
    HYPRE_ParCSRMatrix a = sparse(s);
    HYPRE_ParVector b = column(s.b, rightSide), x = column(s.x, solution);
    bool cg = option("cg", 1);
    int iterations;
    double start = seconds();
    HYPRE_Solver cycle;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetTol(cycle, cg ? 0 : Tolerance);
    HYPRE_BoomerAMGSetMaxIter(cycle, cg ? 1 : MostIterations);
    HYPRE_BoomerAMGSetCoarsenType(cycle, option("coarsen", 10));
    HYPRE_BoomerAMGSetInterpType(cycle, option("interp", 6));
    HYPRE_BoomerAMGSetPMaxElmts(cycle, option("pmax", 4));
    HYPRE_BoomerAMGSetStrongThreshold(cycle, option("strong", 0.25));
    HYPRE_BoomerAMGSetAggNumLevels(cycle, option("aggressive", 0));
    HYPRE_BoomerAMGSetAggInterpType(cycle, option("agginterp", 4));
    HYPRE_BoomerAMGSetKeepTranspose(cycle, 1);
    // On one process plain Gauss-Seidel, forward down and backward up, is symmetric and the cheapest.
    HYPRE_BoomerAMGSetCycleRelaxType(cycle, 3, 1);
    HYPRE_BoomerAMGSetCycleRelaxType(cycle, 4, 2);
    if (cg) {
        HYPRE_Solver outer;
        HYPRE_ParCSRPCGCreate(Self, &outer);
        HYPRE_ParCSRPCGSetTol(outer, Tolerance);
        HYPRE_ParCSRPCGSetTwoNorm(outer, 1);
        HYPRE_ParCSRPCGSetMaxIter(outer, MostIterations);
        HYPRE_ParCSRPCGSetPrecond(outer, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle);
        HYPRE_ParCSRPCGSetup(outer, a, b, x);
        HYPRE_ParCSRPCGSolve(outer, a, b, x);
        HYPRE_ParCSRPCGGetNumIterations(outer, &iterations);
    } else {
        HYPRE_BoomerAMGSetup(cycle, a, b, x);
        HYPRE_BoomerAMGSolve(cycle, a, b, x);
        HYPRE_BoomerAMGGetNumIterations(cycle, &iterations);
    }
    std::printf("%.4f %d\n", seconds() - start, iterations);
    HYPRE_IJVectorGetValues(solution, s.x.size(), nullptr, s.x.data());
}

}  // namespace

int main(int count, char** words) {
    if (count < 6) {
        std::fputs("Usage: peer DIMENSIONS CELLS INPUT OUTPUT pfmg|smg|amg [KEY=VALUE ...]\n", stderr);
        return 2;
    }
    for (int i = 6; i < count; i++) {
        std::string word = words[i];
        options[word.substr(0, word.find('='))] = std::stod(word.substr(word.find('=') + 1));
    }
    int dimensions = std::atoi(words[1]), cells = std::atoi(words[2]);
    size_t nodes = size_t(cells + 1) * (cells + 1) * (dimensions == 3 ? cells + 1 : 1);
    std::vector<double> input(2 * nodes), u(nodes);
    FILE* file = std::fopen(words[3], "rb");
    if (!file || std::fread(input.data(), sizeof(double), input.size(), file) != input.size()) {
        std::fprintf(stderr, "Cannot read %zu doubles from %s.\n", input.size(), words[3]);
        return 1;
    }
    System s = assemble(dimensions, cells, input.data(), input.data() + nodes);

    MPI_Init(&count, &words);
    HYPRE_Init();
    std::string solver = words[5];
    if (solver == "amg")
        algebraic(s);
    else
        structured(s, solver == "pfmg");
    MPI_Finalize();

    for (size_t i = 0; i < s.nodes.size(); i++)
        u[s.nodes[i]] = s.x[i];
    file = std::fopen(words[4], "wb");
    return file && std::fwrite(u.data(), sizeof(double), nodes, file) == nodes && std::fclose(file) == 0 ? 0 : 1;
}
