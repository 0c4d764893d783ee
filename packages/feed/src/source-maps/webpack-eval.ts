// In development, webpack puts each module into an `eval` that has a name of its own, and by default no source map.

/** The lines that webpack puts above a module's code, for its exports and imports. */
const HEADER =
  /^\{?(?:(?:__webpack_require__\.[\w.]+\(.*\);?|\/\* (?:harmony (?:export|import|reexport)|module decorator|provided dependency)\b.*|var __webpack_async_\w+ = .*|\(?\[?.*__webpack_async_dependencies__.*|__webpack_require__\.a\(.*)\n)*/;

/** The code that a bundle evaluates under this name. */
export function evaluatedAs(bundle: string, name: string): string | undefined {
  // Browsers differ in how they write the name's slashes and its final question mark.
  const tail = name.replace(/^[\w-]+:\/+/, '').replace(/\?$/, '');
  for (const { 0: mention, index } of bundle.matchAll(/\/\/# sourceURL=[^\\"]+/g)) {
    if (!mention.replace(/\?$/, '').endsWith(tail)) continue;
    const line = bundle.slice(bundle.lastIndexOf('\n', index) + 1, `${bundle}\n`.indexOf('\n', index));
    const literal = line.slice(line.indexOf('"', line.indexOf('eval(')), line.lastIndexOf('"') + 1);
    try {
      return JSON.parse(literal) as string;
    } catch {
      // A mention of the name in something else.
    }
  }
  return undefined;
}

/** A module's code without what webpack put above it, and how many lines that was. */
export function withoutHeader(code: string): { code: string; lines: number } {
  const [header] = HEADER.exec(code)!;
  return {
    code: code.slice(header.length).replace(/\n*\/\/# sourceURL=[^]*/, ''),
    lines: header.split('\n').length - 1,
  };
}
