namespace EdgeHar.Trainer.Data;

/// <summary>What a dataset's authors recorded of a subject.</summary>
internal sealed record Person(int Age, bool IsFemale);
