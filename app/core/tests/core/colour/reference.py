"""Prints what colour-science makes of some inputs: a name and its numbers on each line."""

import warnings

warnings.simplefilter("ignore")

import colour  # noqa: E402

OBSERVER = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]

for step in range(21):
    share = step / 20
    print("srgb", share, colour.models.eotf_sRGB(share))
    print("lightness", share**3, colour.colorimetry.lightness_CIE1976(100 * share**3) / 100)

for nm in range(380, 701, 5):
    print("spectral", nm, *colour.XYZ_to_xy(OBSERVER[nm]))

for kelvin in [1000, 1500, 2000, 2700, 3500, 5000, 6500, 10000, 20000]:
    radiance = colour.sd_blackbody(kelvin, OBSERVER.shape)
    print("planck", kelvin, *colour.XYZ_to_xy(radiance.values @ OBSERVER.values))

for kelvin in [2000, 2700, 4000, 6500, 10000]:
    for duv in [-0.03, -0.005, 0.005, 0.02]:
        uv = colour.temperature.CCT_to_uv_Ohno2013([kelvin, duv], OBSERVER)
        print("tinted", kelvin, duv, *colour.UCS_uv_to_xy(uv))

for xy in [(0.3127, 0.329), (0.6, 0.35), (0.2, 0.6), (0.16, 0.1)]:
    u, v = colour.xy_to_Luv_uv(xy) - colour.xy_to_Luv_uv((0.38, 0.377))
    print("from-white", *xy, (u * u + v * v) ** 0.5)
