"""The teacher with its vocoder, nine tenths of its arithmetic, in bfloat16.

The graph is cut in three. The ends stay in onnxruntime at full precision, because the source's running phase and
the inverse transform need it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import onnx
import torch
from numpy.typing import NDArray
from onnx.utils import Extractor
from torch.nn import functional

from vachak.voices.teacher.model import open_session

NODE = "/decoder/decoder/generator/"
WEIGHT = "decoder.decoder.generator."
VOCODER_INPUTS = [
    "/decoder/decoder/decode.3/Div_4_output_0",
    "/decoder/Slice_output_0",
    "/encoder/N_proj/Conv_output_0",
    NODE + "noise_convs.0/Conv_output_0",
    NODE + "noise_convs.1/Conv_output_0",
]
VOCODER_OUTPUT = NODE + "LeakyRelu_2_output_0"
# Where the processor lacks the type, it would be emulated slowly; leaving out the silence still saves a fifth.
PRECISION = torch.bfloat16 if torch.ops.mkldnn._is_mkldnn_bf16_supported() else torch.float32
FRAME_SAMPLES = 300
SILENT_ENERGY = -5.0
MARGIN_FRAMES = 9  # of 12.5 ms, beside the speech
EDGE_FRAMES = 6  # the very ends are kept too: the network's activity there sets the scale of its layers


def _plane(values: NDArray[np.float32]) -> torch.Tensor:
    """One-dimensional data as a plane one row high, channels last: the layout that has fast kernels."""
    return torch.tensor(values).unsqueeze(2).to(PRECISION).contiguous(memory_format=torch.channels_last)


class Kept(NamedTuple):
    """The frames that are made. The teacher puts half a second of silence on each side, which costs as much to
    make as speech; it is left out, but must still count when a layer normalises over time."""

    first: int
    last: int
    frames: int

    @classmethod
    def around_speech(cls, energy: NDArray[np.float32]) -> Kept:
        sounding = np.flatnonzero(energy > SILENT_ENERGY)
        first = max(EDGE_FRAMES, sounding[0] - MARGIN_FRAMES)
        return cls(first, min(len(energy) - EDGE_FRAMES, sounding[-1] + MARGIN_FRAMES), len(energy))

    def cut(self, values: NDArray[np.float32]) -> torch.Tensor:
        cuts = np.array([EDGE_FRAMES, self.first, self.last, self.frames - EDGE_FRAMES])
        return _plane(np.concatenate(np.split(values, cuts * (values.shape[2] // self.frames), axis=2)[::2], axis=2))

    def mean_and_variance(self, signal: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """As if the silence were there: a few frames of each margin stand in for it."""
        length = signal.shape[3]
        made = self.last - self.first + 2 * EDGE_FRAMES
        near, far = (EDGE_FRAMES * length // made, (EDGE_FRAMES + 3) * length // made)
        parts = [
            (signal, made),
            (signal[..., near:far], self.first - EDGE_FRAMES),
            (signal[..., length - far : length - near], self.frames - EDGE_FRAMES - self.last),
        ]
        total = squares = torch.zeros(signal.shape[1])
        for part, frames in parts:
            mean, variance = torch.batch_norm_update_stats(part, torch.zeros_like(total), torch.ones_like(total), 0)
            total, squares = total + frames * mean, squares + frames * (variance + mean**2)
        return total / self.frames, squares / self.frames - (total / self.frames) ** 2


class HalfPrecisionNetwork:
    def __init__(self, path: str, threads: int) -> None:
        torch.set_num_threads(threads)
        model = onnx.load(path)
        layers = {
            node.name.removeprefix(NODE).rpartition("/")[0]: node
            for node in model.graph.node
            if node.name.startswith((NODE + "ups", NODE + "resblocks", NODE + "noise_res")) and "Conv" in node.op_type
        }
        model.graph.value_info.extend(
            onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None)
            for name in [*VOCODER_INPUTS, VOCODER_OUTPUT]
        )
        extractor = Extractor(model)

        def part(inputs: list[str], outputs: list[str]) -> Any:
            return open_session(extractor.extract_model(inputs, outputs).SerializeToString(), threads)

        self._front = part([value.name for value in model.graph.input], VOCODER_INPUTS)
        self._back = part([VOCODER_OUTPUT], [model.graph.output[0].name])
        stored = {tensor.name: onnx.numpy_helper.to_array(tensor) for tensor in model.graph.initializer}
        self._weights = {
            name.removeprefix(WEIGHT): torch.tensor(values)
            for name, values in stored.items()
            if name.startswith(WEIGHT)
        }
        self._layers = {}
        for name, node in layers.items():
            shape = {field.name: field.ints[0] for field in node.attribute if field.ints}
            self._layers[name] = {
                "weight": _plane(stored[node.input[1]]),
                "bias": self._weights[node.input[2].removeprefix(WEIGHT)].to(PRECISION),
                "stride": (1, shape["strides"]),
                "padding": (0, shape["pads"]),
                "dilation": (1, shape["dilations"]),
            }

    def _block(self, name: str, signal: torch.Tensor, style: torch.Tensor, kept: Kept) -> torch.Tensor:
        for step in range(3):
            change = signal
            for half in (1, 2):
                norm = f"{name}.adain{half}.{step}.fc."
                gain, offset = (self._weights[norm + "weight"] @ style + self._weights[norm + "bias"]).chunk(2)
                change = functional.batch_norm(change, *kept.mean_and_variance(change), 1 + gain, offset)
                alpha = self._weights[f"{name}.alpha{half}.{step}"].unsqueeze(2).to(PRECISION)
                ripple = (change * alpha).sin_()
                change.addcmul_(ripple.mul_(ripple), 1 / alpha)
                change = functional.conv2d(change, **self._layers[f"{name}/convs{half}.{step}"])
            signal = change.add_(signal)
        return signal

    @torch.inference_mode()
    def __call__(self, inputs: dict[str, NDArray[Any]]) -> NDArray[np.float32]:
        frames, style_row, energy, *sources = self._front.run(None, inputs)
        kept = Kept.around_speech(energy.reshape(-1))
        signal, style = kept.cut(frames), torch.tensor(style_row[0])
        for stage, source in enumerate(sources):
            signal = functional.conv_transpose2d(functional.leaky_relu(signal, 0.1), **self._layers[f"ups.{stage}"])
            if stage == 1:
                signal = torch.cat([signal[..., 1:2], signal], dim=3)
            signal = self._block(f"noise_res.{stage}", kept.cut(source), style, kept).add_(signal)
            branches = [self._block(f"resblocks.{3 * stage + n}", signal, style, kept).float() for n in range(3)]
            mean = (branches[0] + branches[1] + branches[2]) / 3
            signal = mean.to(PRECISION)
        features = functional.leaky_relu(mean, 0.01).squeeze(2).contiguous().numpy()
        samples = self._back.run(None, {VOCODER_OUTPUT: features})[0].reshape(-1)
        left_out = np.array([kept.first, kept.frames - kept.last]) - EDGE_FRAMES
        return np.pad(samples, left_out * FRAME_SAMPLES)
