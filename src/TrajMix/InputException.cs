namespace TrajMix;

/// <summary>The data, formula or options cannot be used. The message names the cause and the cure, and is meant for the user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public InputException(string message)
        : base(message) { }

    /// <summary>Creates the exception with a message for the user and the error behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException) { }

    /// <summary>Whether the fault is only this model's size, so that a grid of models can go on without it.</summary>
    internal bool IsTooRich { get; init; }

    /// <summary>The message without the line of a settings file that it names.</summary>
    internal string Reason
    {
        get => field ?? Message;
        init;
    }

    internal bool HasPlace => Reason != Message;
}
