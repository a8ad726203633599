using Limen.Directories;

namespace Limen.Tests.Directories;

public sealed class DistinguishedNameTests
{
    [Theory]
    [InlineData("CN=Staff,CN=Users,DC=example,DC=com", "example.com/Users/Staff", "Staff")]
    [InlineData(@"CN=R\,D \C3\A9,CN=Users,DC=example,DC=com", "example.com/Users/R,D é", "R,D é")]
    [InlineData("CN=Lab/Staff,CN=Users,DC=example,DC=com", @"example.com/Users/Lab\/Staff")]
    [InlineData(@"CN=Staff\,CN=Users,DC=example,DC=com", "example.com/Staff,CN=Users")]
    [InlineData("cn=Staff,o=Example")]
    public void A_group_cannot_be_spelled_like_another(string dn, params string[] others) =>
        Assert.Equal([dn, .. others], new DistinguishedName(dn).Spellings("cn=users, dc=example, dc=com"));

    [Fact]
    public void Any_escaped_name_stays_one_part_and_any_text_can_be_read()
    {
        var random = new Random(4514);
        for (var round = 0; round < 2000; round++)
        {
            var name = new string(random.GetItems<char>(@"dc2C=,\/+ ", random.Next(1, 16)));
            var escaped = name.Replace(@"\", @"\\").Replace(",", @"\,");
            Assert.Equal(1, new DistinguishedName($"cn={escaped},dc=example").DepthBelow(new("dc=example")));
            Assert.Equal(name, new DistinguishedName(name).Spellings(name).ToList()[0]);
        }
    }
}
