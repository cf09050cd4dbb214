using EdgeHar.Daemon.Commands.Doctor;

namespace EdgeHar.Daemon.Commands.Setup;

/// <summary>Asks for a broker and its login, until they work.</summary>
internal sealed class BrokerStep(Answers answers, Prompts prompts)
{
    private const string PasswordFile = "broker_password_file";

    private static readonly string[] Names = ["broker", "broker_username", PasswordFile];

    /// <summary>Null while the one in the settings' file holds.</summary>
    private string? _password;

    /// <summary>Returns false for a broker that was set already, and fails. New details that fail are never saved.</summary>
    public async Task<bool> RunAsync(CancellationToken cancellation)
    {
        if (answers.IsFlagged(PasswordFile) && answers[PasswordFile] is { Length: > 0 } given)
            _password = SmallFile.ReadSecret("--broker-password-file", given);

        for (bool isRetry = false; AskForDetails(isRetry) is { } broker; isRetry = true)
        {
            Finding finding = await TryAsync(broker, cancellation);
            prompts.Say(finding);
            if (finding.IsProblem && !Names.Any(answers.IsFlagged) && prompts.Consents("Try again?"))
                continue;

            bool isNew = _password is not null || Names.Any(name => answers[name] != answers.Original[name]);
            if (finding.IsProblem && isNew)
                throw new IOException("The broker does not work with those details. The settings are unchanged, and no phone was rung.");
            if (_password is not null)
                answers.SetSecret(PasswordFile, "broker-password", _password);
            return !finding.IsProblem;
        }

        return true;
    }

    /// <summary>Returns null if there is to be no broker.</summary>
    private Uri? AskForDetails(bool isRetry)
    {
        if (answers.Settings.EmbeddedBroker is not null)
            return null;

        answers.Ask("broker", "If you have a smart home, what is its MQTT broker, such as mqtt://homeassistant.local?", usual: "none");
        if (SettingValues.Broker(answers["broker"] ?? "") is not { } broker)
            return null;

        answers.Ask("broker_username", "Which user name does the broker want, if any?");
        if (!string.IsNullOrEmpty(answers["broker_username"]) && !answers.IsFlagged(PasswordFile))
            _password = prompts.AskSecret("What is the password? Enter keeps the old one.") is { Length: > 0 } typed ? typed : _password;
        if (isRetry)
            answers.Ask("device_id", "Which id should the device have in its topics?", usual: answers.Settings.DeviceId);
        return broker;
    }

    private async Task<Finding> TryAsync(Uri broker, CancellationToken cancellation)
    {
        Settings settings = answers.Settings with { Broker = broker };
        if (_password is null)
            return await BrokerCheck.RunAsync(settings, cancellation);

        DirectoryInfo folder = Directory.CreateTempSubdirectory("edgehar-");
        try
        {
            string file = Path.Combine(folder.FullName, "password");
            await File.WriteAllTextAsync(file, _password, cancellation);
            return await BrokerCheck.RunAsync(settings with { BrokerPasswordFile = file }, cancellation);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
