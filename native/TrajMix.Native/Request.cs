using System.Text.Json;
using TrajMix.Options;

namespace TrajMix.Native;

/// <summary>A request's JSON. Its keys are the command line's options without their dashes, and null is the same as absent.</summary>
internal sealed class Request
{
    private readonly Dictionary<string, JsonElement> values = [];
    private readonly List<string> known = [];

    public Request(string json)
    {
        try
        {
            var root = JsonElement.Parse(json, new JsonDocumentOptions { AllowDuplicateProperties = false });
            if (root.ValueKind != JsonValueKind.Object)
                throw new InputException("The request must be a JSON object, such as {\"command\": \"info\"}.");
            foreach (JsonProperty property in root.EnumerateObject().Where(property => property.Value.ValueKind != JsonValueKind.Null))
                values[property.Name] = property.Value;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw NotJson(error);
        }
    }

    public Setting? this[string key] => Take(key) is { } value ? Convert(key, value) : null;

    /// <summary>The defaults, changed by those of the table's options that were given.</summary>
    public T Read<T>(OptionTable<T> table, T defaults) => table.Read(key => this[key], defaults);

    /// <summary>A model file, given as an object or as a string that holds its text.</summary>
    public FittedModel? Model(string key) =>
        Take(key) is { } model ? FittedModel.FromJson(model.ValueKind == JsonValueKind.String ? Text(model) : model.GetRawText()) : null;

    /// <summary>Refuses any key that has not been asked for, since a misspelt one would otherwise be ignored.</summary>
    public void RefuseOtherKeys()
    {
        string[] options = [.. known.Except(["command", "model"]).Select(key => $"--{key}")];
        if (values.Keys.Except(known).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"There is no option --{unknown} here. {Wording.Suggestion($"--{unknown}", options)}"
                    + (options is [] ? "Remove it." : $"The options are {Wording.List(options, most: 50)}.")
            );
    }

    private static InputException NotJson(Exception error) => new($"The request is not valid JSON. {error.Message}", error);

    // An escape that is half a character shows only when its string is read.
    private static string Text(JsonElement text)
    {
        try
        {
            return text.GetString()!;
        }
        catch (InvalidOperationException error)
        {
            throw NotJson(error);
        }
    }

    private static Setting Convert(string key, JsonElement value) =>
        new(
            "",
            $"--{key}",
            value.ValueKind switch
            {
                JsonValueKind.String => Text(value),
                JsonValueKind.Number when value.TryGetInt64(out long whole) => whole,
                JsonValueKind.Number => value.GetDouble(),
                JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
                JsonValueKind.Array => value.EnumerateArray().Select(item => Convert(key, item)).ToList(),
                JsonValueKind.Object => new OrderedDictionary<string, Setting>(
                    value.EnumerateObject().Select(pair => KeyValuePair.Create(pair.Name, Convert(key, pair.Value)))
                ),
                _ => throw new InputException($"--{key} holds a null. Remove it."),
            }
        );

    private JsonElement? Take(string key)
    {
        known.Add(key);
        return values.TryGetValue(key, out JsonElement value) ? value : null;
    }
}
