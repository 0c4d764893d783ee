import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

/** Every name that a built checkout exports, with its members: `./inspect AuditOptions.onProgress`. */
export function surfaceOf(checkout) {
  const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  const typed = Object.entries(exports).flatMap(([entry, { types }]) =>
    types && entry !== './client' ? [[entry, join(checkout, types.default ?? types)]] : [],
  );
  const options = { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true, types: [] };
  const program = ts.createProgram(
    typed.map(([, file]) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => !node.getSourceFile().fileName.includes('node_modules'));

  function membersOf(exported) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const type =
      symbol.flags & ts.SymbolFlags.Type
        ? checker.getDeclaredTypeOfSymbol(symbol)
        : checker.getTypeOfSymbol(symbol);
    return type
      .getProperties()
      .filter(isOurs)
      .map(({ name }) => name.replace(/@\d+$/, ''));
  }

  const names = typed.flatMap(([entry, file]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      // It is for Node's `require`, and is checked among the values.
      .filter(({ name }) => name !== 'module.exports')
      .flatMap((symbol) => [symbol.name, ...membersOf(symbol).map((member) => `${symbol.name}.${member}`)])
      .map((name) => `${entry} ${name}`),
  );
  return [...Object.keys(exports), ...names];
}

/** A script that prints what each entry has when it runs. */
export const valuesScript = (entries) => `
  const values = [];
  for (const entry of ${JSON.stringify(entries)})
    for (const [name, value] of Object.entries(await import(entry.replace('.', 'holdfast')))) values.push([entry, name, typeof value].join(' '));
  console.log(JSON.stringify(values));`;
