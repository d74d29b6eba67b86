"""Prints spectra with colour-science's xyY: `name|x y Y|nm,power nm,power ...` on each line."""

import warnings

warnings.simplefilter("ignore")

import colour  # noqa: E402
import numpy as np  # noqa: E402

OBSERVER = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
WHITES = [name for name in colour.SDS_ILLUMINANTS if name.startswith("LED-")]


def peak(centre, width):
    return lambda nm: np.exp(-4 * np.log(2) * ((nm - centre) / width) ** 2)


def white(name):
    own = colour.SDS_ILLUMINANTS[name]
    return lambda nm: np.interp(nm, own.wavelengths, own.values, left=0, right=0)


LIGHTS = {
    f"{nm} nm, {w} wide": peak(nm, w) for nm in range(395, 730, 9) for w in (15, 30)
}
LIGHTS |= {name: white(name) for name in WHITES}

for step in [0.5, 1, 2, 5, 10]:
    shape = colour.SpectralShape(380, 780, step)
    observer = OBSERVER.copy().align(shape)
    flat = colour.sd_ones(shape)
    for name, light in LIGHTS.items():
        nms = shape.wavelengths
        spectrum = colour.SpectralDistribution(light(nms), nms)
        # With a `k`, colour-science gives hundreds of lumens.
        xyz = 100 * colour.sd_to_XYZ(
            spectrum, observer, flat, k=683, method="Integration"
        )
        rows = " ".join(
            f"{nm},{power:.7e}" for nm, power in zip(nms, spectrum.values, strict=True)
        )
        print(
            f"{name}, every {step} nm",
            " ".join(map(str, colour.XYZ_to_xyY(xyz))),
            rows,
            sep="|",
        )
