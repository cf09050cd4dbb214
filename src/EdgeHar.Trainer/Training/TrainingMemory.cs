using EdgeHar.Runtime.Graphs;
using static TorchSharp.torch;

namespace EdgeHar.Trainer.Training;

internal static class TrainingMemory
{
    private const int Steps = 6;

    /// <summary>
    /// The peak bytes of the forward and backward passes, gradients included, where that can be measured.
    /// </summary>
    public static long? Measure(Recipe recipe, Problem problem, Graph graph)
    {
        using var scope = NewDisposeScope();
        using var learner = new Learner(recipe, problem, graph);
        Batch batch = new Batches(problem, CPU).AsRecorded([.. problem.Split.Training.Take(recipe.BatchSize)]);

        // The first pass compiles kernels, which takes memory of its own.
        Step();
        return NativeHeap.PeakDuring(() =>
        {
            for (int step = 0; step < Steps; step++)
                Step();
        });

        void Step()
        {
            using var step = NewDisposeScope();
            learner.Backpropagate(batch);
            learner.zero_grad();
        }
    }
}
