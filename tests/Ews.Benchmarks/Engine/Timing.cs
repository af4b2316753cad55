using System.Diagnostics;

namespace Ews.Benchmarks.Engine;

internal static class Timing
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5);

    /// <summary>The median time of some work in seconds, once the compiler has had time to optimise it.</summary>
    public static double MedianSeconds(int runs, Action work)
    {
        var began = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(began) < WarmUp)
        {
            work();
        }

        var seconds = new double[runs];
        for (var run = 0; run < runs; run++)
        {
            began = Stopwatch.GetTimestamp();
            work();
            seconds[run] = Stopwatch.GetElapsedTime(began).TotalSeconds;
        }

        return seconds.Median();
    }
}
