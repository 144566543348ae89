function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(replace, above[j] + 1, row[j - 1] + 1));
    }
    above = row;
  }
  return above[b.length];
}

const COMPARED_LENGTH = 64;

/** The known name that a mistyped one most resembles. An abbreviation counts as very near. */
export function nearestName(typed: string, known: readonly string[]): string {
  const word = typed.slice(0, COMPARED_LENGTH).toLowerCase();
  const distances = known.map((name) => {
    const lower = name.toLowerCase();
    const distance = editDistance(word, lower);
    return word.length >= 3 && lower.startsWith(word) ? Math.min(distance, 0.5) : distance;
  });
  return known[distances.indexOf(Math.min(...distances))];
}
