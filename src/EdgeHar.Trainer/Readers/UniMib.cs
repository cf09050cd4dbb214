using EdgeHar.Sensors;
using EdgeHar.Trainer.Data;

namespace EdgeHar.Trainer.Readers;

/// <summary>UniMiB-SHAR: ready-cut windows of 151 x, then y, then z, in m/s² at 50 Hz; nine activities and eight kinds of fall.</summary>
internal static class UniMib
{
    private const int Window = 151;

    private static readonly string[] Labels =
    [
        "sit_to_stand", "lie_to_stand", "walking", "running", "upstairs", "jumping", "downstairs", "stand_to_lie", "stand_to_sit",
        "falling_forward", "falling_right", "falling_back", "hitting_obstacle", "falling_protected", "falling_back_sitting", "syncope", "falling_left",
    ];

    public static Dataset Read(string folder)
    {
        Matrix data = MatFile.ReadMatrix(TextTable.Find(folder, @"acc_data\.mat", "acc_data.mat")[0].Path);
        Matrix labels = MatFile.ReadMatrix(TextTable.Find(folder, @"acc_labels\.mat", "acc_labels.mat").MinBy(file => file.Path.Length).Path);
        if (data.Columns != 3 * Window || labels.Rows != data.Rows || labels.Columns < 2 || labels.Values.Take(labels.Rows).Any(label => label < 1 || label > Labels.Length))
            throw new InputException($"acc_data is {data.Rows} x {data.Columns} and acc_labels {labels.Rows} x {labels.Columns}; expected N x 453 and N x 3 with 17 classes. Use the final release.");

        return new Dataset(["ax", "ay", "az"], 50, Window, Window, [.. Enumerable.Range(0, data.Rows).Select(row =>
        {
            float[] values = [.. Enumerable.Range(0, 3 * Window).Select(at => data[row, (at % 3 * Window) + (at / 3)] / ImuSample.StandardGravity)];
            return new Segment(new TableRecording($"unimib/{labels[row, 1]:00}", $"row {row + 1}", values, 3), 0, Window, Labels[(int)labels[row, 0] - 1]);
        })]);
    }
}
