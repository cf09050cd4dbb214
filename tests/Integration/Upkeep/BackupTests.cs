using System.IO.Compression;
using CsCheck;
using EdgeHar.Daemon.Commands.Backup;
using EdgeHar.Daemon.Common.Configuration;
using EdgeHar.Daemon.Common.Storage;
using EdgeHar.Runtime.Alerts;
using EdgeHar.Runtime.Monitoring;

namespace EdgeHar.Tests.Upkeep;

public sealed class BackupTests : IDisposable
{
    private static readonly string Version1 = Needs.InRepository("tests/Formats/Version1/backup.zip");

    private static readonly Gen<(double, byte, bool)> Damages = Gen.Select(Gen.Double[0, 0.999], Gen.Byte[1, 255], Gen.Bool);

    private readonly TempFolder _old = new();
    private readonly TempFolder _new = new();

    private string Backup => _old["backup.zip"];

    public void Dispose()
    {
        _old.Dispose();
        _new.Dispose();
    }

    [Fact]
    public async Task A_running_device_moves_with_its_id_secrets_models_and_history_but_not_its_pause()
    {
        using var phone = new NoticeServer();
        string model = _old.Write("elsewhere/mine.ehar", File.ReadAllBytes(ModelSet.Shipped("activity.ehar")));
        string config = _old.Write("edgehar.conf", $"""
            # Mine.
            state_dir = {_old["state"]}
            http_port = {Ports.Next()}
            notify_url = {phone.Url}
            notify_token_file = {_old.Write("secrets/token", "tk_secret")}  # ntfy's
            model = {model}
            """);
        _old.Write("state/identity.json", """{"version":1,"id":"hall-3fa9c1d2","board":"another"}""");
        _old.Write("state/http-token", "0123456789abcdef\n");
        _old.Write("state/recordings/rowing.csv", "time_s\n");
        await using (var first = new TestDevice(TestSettings.Read(config)))
        {
            await first.Serving();
            first.Service.Alerts.Apply(new Input.CallForHelp());
            first.Service.Alerts.Apply(new Input.Acknowledge(first.Service.Alerts.Current.Id));
        }

        await using (var running = new TestDevice(TestSettings.Read(config)))
        {
            await running.Serving();
            (await running.Command(new { command = "pause" })).EnsureSuccessStatusCode();
            (await Cli.Daemon("backup", Backup, "--config", config)).Succeeded();
        }

        Assert.False(FileModes.IsReadableByAll(Backup));
        (await Restore(Backup)).Succeeded();

        Settings moved = TestSettings.Read(_new["edgehar.conf"]);
        Assert.Equal(("hall-3fa9c1d2", phone.Url, _new["state"]), (moved.DeviceId, moved.NotifyUrl, moved.StateDirectory));
        Assert.Equal("tk_secret", File.ReadAllText(_new["token"]));
        Assert.Contains($"notify_token_file = {_new["token"]}  # ntfy's", File.ReadAllText(_new["edgehar.conf"]));
        Assert.Equal([_new["mine.ehar"]], moved.Models);
        Assert.True(File.Exists(_new["state/recordings/rowing.csv"]));
        Assert.Equal(File.ReadAllText(_old["state/http-token"]), File.ReadAllText(_new["state/http-token"]));
        Assert.DoesNotContain(Directory.GetFiles(_new.Path, "*", SearchOption.AllDirectories), FileModes.IsReadableByAll);

        await using var restored = new TestDevice(moved);
        await restored.Serving();
        Assert.False(restored.Health.Paused);
        await Eventually.True(async () => (await restored.Http.GetStringAsync("/api/history.html")).Contains("call for help"));
    }

    /// <summary>Users hold such files: never regenerate it.</summary>
    [Fact]
    public async Task Version_1_restores_and_replaces_a_set_up_device_only_when_told_to()
    {
        _new.Write("edgehar.conf", "notify_url = http://127.0.0.1:1/mine\n");
        (await Restore(Version1)).Refused("would replace the settings", "--replace");
        Assert.Contains("mine", File.ReadAllText(_new["edgehar.conf"]));

        (await Restore(Version1, "--replace")).Succeeded();
        Settings settings = TestSettings.Read(_new["edgehar.conf"]);
        Assert.Equal(("hall", "synthetic\n"), (settings.DeviceId, File.ReadAllText(settings.BrokerPasswordFile)));
        Assert.True(File.Exists(_new["state/history.db"]));
    }

    [Fact]
    public void A_damaged_backup_is_refused_or_is_whole() => Damages.Check(cases: 300, drawn =>
    {
        (double where, byte flip, bool isCut) = drawn;
        byte[] bytes = File.ReadAllBytes(Version1);
        int at = (int)(where * bytes.Length);
        bytes[at] ^= flip;
        using var folder = new TempFolder();
        try
        {
            using BackupArchive backup = BackupArchive.Open(folder.Write("b.zip", isCut ? bytes[..at] : bytes));
            using BackupArchive whole = BackupArchive.Open(Version1);
            Assert.Equal(whole.SettingsText, backup.SettingsText);
            Assert.Equal(whole.FilesIn("state").Select(file => file.Path), backup.FilesIn("state").Select(file => file.Path));
        }
        catch (SettingsException refusal)
        {
            Assert.Contains("Nothing was changed", refusal.Message);
        }
    });

    [Theory]
    [InlineData("state/recordings/../../escaped", "x", "damaged")]
    [InlineData("files/../escaped", "x", "damaged")]
    [InlineData("backup.json", """{"version":2}""", "Upgrade first")]
    public async Task A_backup_that_cannot_be_trusted_changes_nothing(string entry, string text, string advice)
    {
        File.Copy(Version1, Backup);
        using (ZipArchive zip = ZipFile.Open(Backup, ZipArchiveMode.Update))
        {
            zip.GetEntry(entry)?.Delete();
            using var writer = new StreamWriter(zip.CreateEntry(entry).Open());
            writer.Write(text);
        }

        (await Restore(Backup)).Refused(advice, "Nothing was changed");
        Assert.Empty(Directory.GetFileSystemEntries(_new.Path));
    }

    [Fact]
    public async Task A_backup_replaces_only_a_backup_and_a_restore_waits_for_the_service_to_stop()
    {
        string config = _old.Write("edgehar.conf", $"state_dir = {_old["state"]}\n");
        (await Cli.Daemon("backup", config, "--config", config)).Refused("is not a backup");
        File.Copy(Version1, Backup);
        (await Cli.Daemon("backup", Backup, "--config", config)).Succeeded();

        using var service = new StateDirectory(_new["state"]);
        (await Restore(Version1, "--http-port", "0")).Refused("Stop it");
        Assert.False(File.Exists(_new["edgehar.conf"]));
    }

    private Task<Outcome> Restore(string file, params string[] flags) =>
        Cli.Daemon(["restore", file, "--config", _new["edgehar.conf"], "--state-dir", _new["state"], .. flags]);
}
