using EdgeHar.Runtime.Graphs;

namespace EdgeHar.Runtime.Models;

/// <summary>The contents of an .ehar file: a manifest, a graph, and weights for each of its nodes.</summary>
internal sealed record Model(ModelManifest Manifest, Graph Graph, IReadOnlyList<Weights> Weights);
