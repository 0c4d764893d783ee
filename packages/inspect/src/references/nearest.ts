function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length]!;
}

/** The name that was most likely meant. */
export function nearest(wrong: string, names: readonly string[]): string | undefined {
  const typed = wrong.slice(0, 200).toLowerCase();
  const distances = names.map((name) => editDistance(typed, name.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))];
}
