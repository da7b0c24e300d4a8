// A curve is a list of `[time, points from then on]`, as nutikas_live/rogaine/rules/progress.py makes it.
export const pointsAt = (curve, time) => curve.findLast(([moment]) => moment <= time)?.[1] ?? 0;
