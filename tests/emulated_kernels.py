"""Stands in for the extension, and passes each call to tests/native/driver.c, built for another system and emulated."""

import atexit
import shlex
import subprocess
from threading import Lock

import numpy as np

FAULTS = {2: "amplitude must be finite", 3: "signal must be finite"}


class Emulated:
    def __init__(self, command):
        self.process = subprocess.Popen(shlex.split(command), stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        atexit.register(self.process.communicate)
        self.names, self.lock = tuple(self.process.stdout.readline().decode().split()), Lock()
        if not self.names:
            raise RuntimeError(f"{command} did not start")

    def instruction_sets(self):
        return self.names

    def call(self, kernel, name, sizes, inputs, outputs):
        arrays = [np.array(sizes, np.int64), *inputs, *outputs]
        lengths = [-1 if each is None else each.size for each in arrays]
        head = np.array([kernel, self.names.index(name), len(arrays), len(outputs), *lengths], np.int64)
        with self.lock:
            self.process.stdin.write(b"".join(each.tobytes() for each in (head, *arrays) if each is not None))
            self.process.stdin.flush()
            status = self.receive(1, np.int64)[0]
            for out in (each for each in outputs if each is not None):
                out[...] = self.receive(out.size, out.dtype).reshape(out.shape)
        if status:
            raise ValueError(FAULTS[status])

    def receive(self, size, kind):
        data = self.process.stdout.read(8 * size)
        assert len(data) == 8 * size, "the emulated kernels stopped"
        return np.frombuffer(data, kind)

    def spectral(self, kernel, name, amplitude, climate, inputs, outputs, *options):
        spreading, weights, shape = climate[:3]
        sizes = [*amplitude.shape, len(spreading), spreading.shape[2], weights.shape[1], len(shape), *options]
        self.call(kernel, name, sizes, [amplitude, *climate, *inputs], outputs)

    def moments(self, name, amplitude, climate, out):
        self.spectral(0, name, amplitude, climate, [], [out])

    def extremes(self, name, amplitude, climate, peaks, relative, target, *outputs):
        self.spectral(1, name, amplitude, climate, [target], outputs, peaks, relative)

    def spectral_damage(self, name, amplitude, climate, curve, factor, *outputs):
        self.spectral(2, name, amplitude, climate, [curve, factor], outputs)

    def weibull_damage(self, curve, scale, shape, out):
        self.call(3, "baseline", [len(out)], [curve, scale, shape], [out])

    def miner(self, name, curve, ranges, cycles, out):
        self.call(4, name, ranges.shape, [curve, ranges, cycles], [out])

    def rainflow(self, name, signal, curve, residue, ranges):
        totals = np.zeros(3)
        self.call(5, name, [len(signal)], [curve, signal], [residue, ranges, totals])
        return int(totals[0]), int(totals[1]), totals[2]
