using MathNet.Numerics.LinearAlgebra;

namespace PluginSparse.Optimization.Models;

/// <summary>A polynomial for each response round a centre.</summary>
internal sealed class LocalModel
{
    private readonly IModelledFunction _function;
    private readonly Frame _frame;
    private readonly double[] _values;
    private readonly Cubic[] _cubics;

    // It applies to the first response.
    private readonly ValueWarp _warp = ValueWarp.None;

    /// <summary>Fits the polynomials. The Hessians, over the cube, are the models' memory and are updated.</summary>
    public LocalModel(
        IModelledFunction function,
        Sample centre,
        Frame frame,
        Neighbourhood near,
        Stencil stencil,
        Matrix<double>[] hessians
    )
    {
        _function = function;
        _frame = frame;
        _values = function.Responses(centre);
        _cubics = new Cubic[_values.Length];
        double[][] responses = [.. near.Samples.Select(function.Responses)];
        Stencil[] rivals = ResponseFit.Rivals(stencil);

        // Under constraints the optimum lies on a slope, where a bend at the centre's value only harms the fit.
        bool mayWarp = !function.IsComposite && centre.Inequalities.Length + centre.Equalities.Length == 0;
        for (int r = 0; r < _values.Length; r++)
        {
            double[] differences = Array.ConvertAll(responses, own => own[r] - _values[r]);
            (Stencil chosen, ValueWarp warp) = ResponseFit.MostLikely(rivals, differences, r == 0 && mayWarp);
            _warp = r == 0 ? warp : _warp;
            Cubic cubic = chosen.Fit(Array.ConvertAll(differences, warp.Apply), frame.HessianToLocal(hessians[r]));
            _cubics[r] = cubic.IsFinite ? cubic : Cubic.Zero(frame.Dimension);
            frame.HessianToCube(_cubics[r].Hessian, hessians[r]);
        }
    }

    /// <summary>Unless the function is composite, a polynomial that rises and falls with the objective.</summary>
    public Cubic Objective => _cubics[0];

    public Sample Predict(double[] offset)
    {
        double[] responses = new double[_values.Length];
        for (int r = 0; r < responses.Length; r++)
        {
            double difference = _cubics[r].Value(offset);
            responses[r] = _values[r] + (r == 0 ? _warp.Undo(difference) : difference);
        }

        return _function.Compose(_frame.ToCube(offset), responses);
    }
}
