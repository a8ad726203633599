using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Tests.Devices;

namespace Limen.Core.Tests.Configuration;

public class ConfigEditTests
{
    private ConfigEdit _edit = new(ConfigSnapshot.Of(BuiltIns.All));

    [Fact]
    public void The_built_in_objects_pass_validation()
    {
        var edit = new ConfigEdit(ConfigSnapshot.Empty);
        BuiltIns.All.ToList().ForEach(entity => edit.Put(entity));
        Assert.Empty(edit.Validate());
    }

    [Fact]
    public void Every_mistake_is_reported_at_once()
    {
        _edit.Put(DeviceTests.Device("a", "192.0.2.1") with { Vendor = "acme", CoaPort = 70_000, SharedSecret = null });
        _edit.Put(new User { Name = "user1\n", Password = new("x"), GroupIds = [Guid.NewGuid()] });
        Assert.Equal(["secret", "vendor", "coaPort", "name", "name", "identityGroups"], _edit.Validate().Select(p => p.Field));
    }

    [Fact]
    public void Names_are_unique_without_case_and_addresses_have_one_owner()
    {
        _edit.Put(DeviceTests.Device("Switch1", "192.0.2.0/24"));
        Commit();
        _edit.Put(DeviceTests.Device("switch1", "192.0.2.9/24"));
        Assert.Equal(
            ["192.0.2.0/24 already belongs to the device 'Switch1'", "switch1 already exists"],
            _edit.Validate().Select(problem => problem.Message));
    }

    [Fact]
    public void What_is_in_use_or_built_in_cannot_be_deleted()
    {
        var group = _edit.Ensure<EndpointGroup>("Printers");
        var endpoint = _edit.Put(new Endpoint { Mac = new(1), GroupId = group.Id });
        Commit();
        _edit.Delete(group);
        Assert.Equal("it is still used by endpoint '00:00:00:00:00:01'", Assert.Single(_edit.Validate()).Message);
        _edit.Delete(endpoint);
        Assert.Empty(_edit.Validate());
        _edit.Delete(_edit.Config.Find(EndpointGroup.UnknownId)!);
        Assert.Equal(ProblemKind.BuiltIn, Assert.Single(_edit.Validate()).Kind);
    }

    [Fact]
    public void Groups_cannot_form_a_loop()
    {
        var top = _edit.Ensure<EndpointGroup>("top");
        var child = _edit.Put(new EndpointGroup { Name = "child", ParentId = top.Id });
        Commit();
        _edit.Put(top with { ParentId = child.Id });
        Assert.Equal("parentId", Assert.Single(_edit.Validate()).Field);
    }

    [Fact]
    public void The_last_super_admin_stays()
    {
        var admin = _edit.Put(new Administrator { Name = "admin", PasswordHash = new("x"), Roles = [Role.SuperAdmin] });
        Commit();
        _edit.Put(admin with { Enabled = false });
        Assert.Contains("only enabled Super Admin", Assert.Single(_edit.Validate()).Message);
        _edit.Put(admin with { Id = default, Name = "second" });
        Assert.Empty(_edit.Validate());
    }

    [Fact]
    public void Putting_an_object_back_unchanged_is_no_change()
    {
        var user = _edit.Put(new User { Name = "user1", Password = new("x") });
        Commit();
        _edit.Put(user with { Password = new("x") });
        Assert.Empty(_edit.Changes);
    }

    [Fact]
    public void A_secret_does_not_print() => Assert.DoesNotContain("hunter2", new User { Password = new("hunter2") }.ToString());

    private void Commit()
    {
        Assert.Empty(_edit.Validate());
        _edit = new(_edit.Config);
    }
}
