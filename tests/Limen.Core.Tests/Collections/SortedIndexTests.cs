using Limen.Core.Collections;

namespace Limen.Core.Tests.Collections;

public class SortedIndexTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 64)]
    [InlineData(3, 9000)]
    public void Behaves_like_a_sorted_set_and_leaves_old_versions_alone(int seed, int initial)
    {
        var random = new Random(seed);
        var model = new SortedSet<int>(Enumerable.Range(0, initial).Select(_ => random.Next(1, 20_000)));
        var index = new SortedIndex<int>((a, b) => a.CompareTo(b), model.Reverse().ToArray());
        var (first, firstItems) = (index, model.ToList());
        for (var step = 0; step < 30_000; step++)
        {
            var item = random.Next(1, 20_000);
            var grow = random.Next(100) < (step < 15_000 ? 80 : 10);
            index = grow ? index.With(item) : index.Without(item);
            _ = grow ? model.Add(item) : model.Remove(item);
            if (step % 1000 == 0)
            {
                var items = model.ToList();
                var at = random.Next(items.Count + 1);
                Assert.Equal(items.Skip(at), index.From(at));
                Assert.Equal(items, Enumerable.Range(0, index.Count).Select(index.At));
                Assert.Equal(model.Contains(item + 1) ? item + 1 : 0, index.Find(item + 1, (a, b) => a.CompareTo(b)));
                Assert.Equal(
                    (items.Count(i => i / 1000 < item / 1000), items.Count(i => i / 1000 == item / 1000)),
                    index.Range(item / 1000, (i, thousand) => (i / 1000).CompareTo(thousand)));
            }
        }

        Assert.Equal(firstItems, first.From(0));
        index = model.Aggregate(index, (rest, item) => rest.Without(item));
        Assert.Equal([7], index.With(7).From(0));
    }
}
