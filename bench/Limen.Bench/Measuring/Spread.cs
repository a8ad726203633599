using System.Globalization;

namespace Limen.Bench.Measuring;

/// <summary>The results of repeated runs.</summary>
internal sealed class Spread(string unit) : List<double>
{
    public double Median => this.Order().ElementAt(Count / 2);

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Median:N2} {unit} ({this.Min():N2} to {this.Max():N2})");
}
