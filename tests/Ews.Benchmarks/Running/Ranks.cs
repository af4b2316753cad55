namespace Ews.Benchmarks.Running;

/// <summary>Percentiles by nearest rank, so each is a measurement that was taken.</summary>
internal static class Ranks
{
    public static double Percentile(this IEnumerable<double> values, double share) => At([.. values.Order()], share);

    public static double Median(this IEnumerable<double> values) => values.Percentile(0.5);

    public static T MedianBy<T>(this IEnumerable<T> runs, Func<T, double> measure) => At([.. runs.OrderBy(measure)], 0.5);

    private static T At<T>(T[] sorted, double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
}
