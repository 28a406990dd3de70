// How numbers and names are written, the same way everywhere.

export const percent = (share) => `${Math.round(share * 100)}%`;
export const minutes = (value) => `${value.toFixed(1)} min`;
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const weightText = (weight) => String(Number(weight.toPrecision(2)));
export const withinTargets = (cost) => `${cost.flights_within_targets}/${cost.flights_with_targets}`;

export function signed(value, digits = 1) {
  const size = Math.abs(value).toFixed(Math.abs(value) >= 100 ? 0 : digits);
  return Number(size) === 0 ? size : `${value < 0 ? "−" : "+"}${size}`;
}

export const placeName = (kind, id) => `${kind === "carousel" ? "belt" : "infeed"} ${id}`;
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const numberOf = (flightId) => flightId.replace(/_\d{4}-\d\d-\d\d(_\d+)?$/, "");
