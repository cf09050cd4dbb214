using CsCheck;
using EdgeHar.Daemon.Common.Configuration;

namespace EdgeHar.Tests.Upkeep;

public sealed class SettingsTextTests
{
    [Theory]
    [InlineData("", "led_pin = 22\n")]
    [InlineData("# LED\n#led_pin = 4\n\n# Next\n", "# LED\n#led_pin = 4\nled_pin = 22\n\n# Next\n")]
    [InlineData("# led_pin is the green one\nchip = auto", "# led_pin is the green one\nchip = auto\nled_pin = 22\n")]
    [InlineData("LED-PIN=4\t# green\r\n; end\r\n", "led_pin = 22  # green\r\n; end\r\n")]
    [InlineData("led_pin = '4' ; green\n", "led_pin = '22'  ; green\n")]
    [InlineData("  led_pin=22 ", "  led_pin=22 ")]
    public void A_change_keeps_the_owners_comments_and_line_endings(string before, string after) =>
        Assert.Equal(after.Replace("'", "\""), new SettingsText("f", before).With("led_pin", "22").Text);

    [Fact]
    public void Any_name_is_read_back_and_no_other_line_changes() =>
        Gen.String[Gen.Char["a #;='\"é\\"], 0, 12].Check(cases: 500, typed =>
        {
            SettingsText text = new SettingsText("f", "# a\ndevice_name = x  # mine\nchip = auto\n").With("device_name", typed.Trim());
            Assert.Equal(typed.Trim(), text["device_name"]);
            Assert.Matches(@"\A# a\ndevice_name =.*  # mine\nchip = auto\n\z", text.Text);
        });

    [Fact]
    public void Only_a_change_of_effect_waits_for_a_restart()
    {
        var started = new SettingsText("f", "countdown_s = 45\nled_pin = 22\nworn_at = chest\n");
        var edited = new SettingsText("f", "countdown_s = 45.0\nquiet_hours = 22:00-8:00\nmodel = a.ehar\nworn_at = pocket\nchip = x\n");
        Assert.Equal(["worn_at", "chip", "led_pin"], edited.WaitingForRestart(started));
    }
}
