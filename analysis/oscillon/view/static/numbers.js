// Numbers as text, and a little arithmetic.

const ROUGH = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const EXACT = new Intl.NumberFormat("en-US", { maximumFractionDigits: 9 });

export const exact = EXACT.format;

/**
 * Three digits, or the whole number.
 * @param {number} number
 */
export function figure(number) {
  return number >= 100 ? exact(Math.round(number)) : ROUGH.format(number);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${exact(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * To a thousandth of a range's length, or better.
 * @param {number} cycle
 * @param {number} length
 */
export function rounded(cycle, length) {
  return Number(cycle.toFixed(clamp(Math.ceil(3 - Math.log10(length)), 0, 12)));
}

/** @param {number} number @param {number} least @param {number} most */
export function clamp(number, least, most) {
  return Math.min(Math.max(number, least), most);
}

/** @param {number[]} numbers */
export function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}

/**
 * The ends of a colour scale, which a brief burst does not set.
 * @param {number[]} numbers
 */
export function usualRange(numbers) {
  const sorted = Float64Array.from(numbers.filter(number => number > 0)).sort();
  const [least, most] = [0.02, 0.98].map(share => sorted[Math.floor(share * (sorted.length - 1))] || 0);
  // Only where all are busy can the scale leave out 0, to bring out their differences.
  return [sorted.length > 0.98 * numbers.length && least < most ? least : 0, most || 1];
}
