namespace EdgeHar.Daemon.Common.Notifications;

/// <summary>An address, with nothing of it that is secret. The members' names are public: rename none.</summary>
/// <param name="Name">What its carer is called.</param>
/// <param name="Host">Its server.</param>
/// <param name="AfterMin">How long an alert waits before it goes there.</param>
/// <param name="State">How far the open alert has got, if there is one.</param>
/// <param name="Problem">Why notices or answers may not get through.</param>
internal sealed record Recipient(string Name, string Host, double AfterMin, DeliveryStage? State, string? Problem);

/// <summary>A press of a button on a notice: the incident's id, and the name of the address that the notice went to.</summary>
internal sealed record ButtonPress(string? Id, string Carer);
