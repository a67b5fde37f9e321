using System.Runtime.Intrinsics;
using Adrift.Grids;
using Adrift.Parallel;

namespace Adrift.Kernels;

/// <summary>What a solve runs on: its part of the grid, its memory, its threads and its vector width.</summary>
internal sealed class Machine : IDisposable
{
    public Machine(Layout layout, int threads = 1, int? lanes = null, Thresholds? thresholds = null, Ranks? ranks = null)
    {
        Layout = layout;
        Ranks = ranks ?? Ranks.Alone;
        Thresholds = thresholds ?? Thresholds.Default;

        // Ranks swap whole vectors of lines, so all take the width of the narrowest.
        Lanes = (int)-Ranks.Largest(-(lanes ?? WidestLanes));
        Storage.ReportHeldMemory();
        Storage = new Storage(Thresholds) { Sharers = Ranks.OnMachine };
        Team = new ThreadTeam(threads);
        Tiles = new Tiling(layout, Thresholds.TileNodes);
        Ghosts = new Ghosts(layout, Ranks);
        Wavefront = new Wavefront(this);
        Coefficients = new CoefficientStore(this);
    }

    /// <summary>The doubles in this processor's widest vector.</summary>
    public static int WidestLanes { get; } = Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    public Layout Layout { get; }

    public Thresholds Thresholds { get; }

    public Ranks Ranks { get; }

    /// <summary>The doubles in a vector: 2, 4 or 8.</summary>
    public int Lanes { get; }

    public Storage Storage { get; }

    public ThreadTeam Team { get; }

    public Tiling Tiles { get; }

    public Ghosts Ghosts { get; }

    public Wavefront Wavefront { get; }

    public CoefficientStore Coefficients { get; }

    /// <summary>The first of a state's fields that is a scalar, and so has its copies outside the shapes too.</summary>
    public int FirstScalar { get; set; } = int.MaxValue;

    /// <summary>A scalar's copy at a node that is sure to have it. All ranks call it together.</summary>
    public double ScalarIn(State state, int field)
    {
        if (Layout.Grid.Measures.CutNodes is not { } nodes)
            return state.Row(field)[0];
        return Layout.Find(nodes.First) is { } own ? Ranks.From(true, state[field, own]) : Ranks.From(false, 0);
    }

    /// <summary>Brings a state's ghosts up to date.</summary>
    public void FillGhosts(State state)
    {
        if (Wavefront.WillWrite(state))
            Wavefront.Flush();
        Ghosts.Fill(state);
    }

    /// <summary>Does only as much of that as the next kernel, which must write one state, will not do on its way.</summary>
    public void BeginGhosts(State state)
    {
        if (!Wavefront.IsOpen)
            Ghosts.Begin(state);
        else if (!Wavefront.WillWrite(state))
            Ghosts.Wrap(state);
    }

    public State NewState(int fields) => new(Storage, Layout, fields);

    public void Dispose()
    {
        Team.Dispose();
        Storage.Dispose();
    }
}
