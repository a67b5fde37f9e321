namespace Adrift.Output;

/// <summary>The finite volumes of a grid that is known only by its nodes.</summary>
internal static class NodeVolumes
{
    /// <inheritdoc cref="Coordinates.NodeVolumes"/>
    public static double[][] Of(Coordinates coordinates) => coordinates.NodeVolumes();
}
