/** The same place, within a periodic box from 0 to `size`. */
export const wrapped = (place: number, size: number): number =>
  place >= 0 && place < size ? place : place - size * Math.floor(place / size);

/** The gap to the nearest image, in a periodic box; `period` is 0 without one. */
export const nearestImage = (gap: number, period: number): number =>
  period > 0 ? gap - period * Math.floor(gap / period + 0.5) : gap;
