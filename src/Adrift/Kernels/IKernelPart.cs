using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>Some outputs of a kernel, compiled.</summary>
internal unsafe interface IKernelPart
{
    void Run(Frame* frame, in Tile tile, ExternalFunction[] functions);
}
