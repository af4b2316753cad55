using System.Diagnostics;

namespace Ews.Benchmarks.Running;

/// <summary>A program to run as a process of its own, and to measure.</summary>
internal sealed record Command(string Program, params string[] Arguments)
{
    // A sample costs half a millisecond, which a program that uses every core has to wait for.
    private static readonly TimeSpan SamplingPeriod = TimeSpan.FromMilliseconds(40);

    /// <summary>A file that takes standard output, which is otherwise returned as text.</summary>
    public string? OutputFile { get; init; }

    public Dictionary<string, string> Variables { get; init; } = [];

    /// <summary>The product's executable, as it was built with the benchmarks.</summary>
    public static Command Ews(params string[] arguments) =>
        new(Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "ews.exe" : "ews"), arguments);

    /// <summary>Starts the process with both outputs redirected. The caller reads them and ends it.</summary>
    public Process Start()
    {
        var start = new ProcessStartInfo(Program, Arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start) ?? throw new InvalidOperationException($"{Program} did not start.");
    }

    /// <summary>Runs a process that must succeed.</summary>
    public async Task<Finished> RunAsync()
    {
        var run = await TryAsync();
        return run.Exit == 0
            ? run
            : throw new InvalidOperationException(
                $"{Program} {string.Join(' ', Arguments)} ended with {run.Exit}:\n{run.Error}");
    }

    /// <summary>Runs a process to its end. Memory and processor time are those of the last sample before it.</summary>
    public async Task<Finished> TryAsync()
    {
        var began = Stopwatch.GetTimestamp();
        using var process = Start();
        var output = ReadOutputAsync(process.StandardOutput);
        var error = process.StandardError.ReadToEndAsync();
        var exit = process.WaitForExitAsync();
        var usage = default(Usage);
        while (!exit.IsCompleted)
        {
            usage = Sample(process) ?? usage;
            await Task.WhenAny(exit, Task.Delay(SamplingPeriod));
        }

        var wall = Stopwatch.GetElapsedTime(began);
        return new Finished(process.ExitCode, await output, await error, wall, usage.Cpu, usage.PeakBytes / 1e6);
    }

    private static Usage? Sample(Process process)
    {
        try
        {
            process.Refresh();
            var peak = process.PeakWorkingSet64;
            return peak > 0 ? new Usage(process.TotalProcessorTime, peak) : null;
        }
        catch (Exception ended) when (ended is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }

    private async Task<string> ReadOutputAsync(StreamReader output)
    {
        if (OutputFile is null)
        {
            return await output.ReadToEndAsync();
        }

        await using var file = File.Create(OutputFile);
        await output.BaseStream.CopyToAsync(file);
        return "";
    }

    private readonly record struct Usage(TimeSpan Cpu, long PeakBytes);
}

internal sealed record Finished(
    int Exit, string Output, string Error, TimeSpan Wall, TimeSpan Cpu, double PeakMegabytes);
