const PATH_MARK = /[.[]/;

export const isPath = (key: string): boolean => PATH_MARK.test(key);

/** The steps that a key stands for: `a.b[0]` is a path unless the object has a property of that very name. */
export function stepsOf(owner: unknown, key: string): string[] {
  if (!isPath(key) || key in Object(owner)) return [key];
  return key
    .replace(/^\[|['"]?\]/g, '')
    .replace(/\[['"]?/g, '.')
    .split('.');
}

export function readPath(owner: unknown, key: string): unknown {
  return stepsOf(owner, key).reduce(
    (value, step) => (value as Record<string, unknown> | null)?.[step],
    owner,
  );
}
