import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { schemaCompletionSource, sql, SQLite } from '@codemirror/lang-sql';
import { EditorView } from '@codemirror/view';
import { useEffect, useEffectEvent, useRef, type ReactElement } from 'react';
import { editorBasics } from '../editor/basics.ts';
import { useDatabase } from './actions.ts';

const quoted = (name: string): string =>
  /^[a-z_]\w*$/i.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
const option = (name: string, type: string, detail?: string) => ({
  label: name,
  apply: quoted(name),
  type,
  detail,
  boost: type === 'property' ? 2 : 1,
});

/** Tables, columns after `table.` or an alias, and the bare columns of the tables that the script names. */
function completeNames(context: CompletionContext): CompletionResult | null {
  const { tables = [] } = useDatabase.getState();
  const entries = tables.map(({ name, columns }) => {
    const entry = {
      self: option(name, 'class'),
      children: columns.map((column) => option(column, 'property')),
    };
    return [name.replaceAll('.', '\\.'), entry] as const;
  });
  const result = schemaCompletionSource({ dialect: SQLite, schema: Object.fromEntries(entries) })(
    context,
  ) as CompletionResult | null;
  if (!result || /[."`[]$/.test(context.state.sliceDoc(result.from - 1, result.from))) return result;
  const script = context.state.doc.toString().toLowerCase();
  const named = tables.filter(({ name }) => script.includes(name.toLowerCase()));
  const columns = named.flatMap(({ name, columns: own }) =>
    own.map((column) => option(column, 'property', name)),
  );
  return { ...result, options: [...result.options, ...columns] };
}

export function SqlEditor({
  initial,
  onChange,
}: {
  initial: string;
  onChange: (script: string) => void;
}): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const tell = useEffectEvent(onChange);

  useEffect(() => {
    const view = new EditorView({
      parent: element.current!,
      doc: initial,
      extensions: [
        editorBasics('SQL'),
        sql({ dialect: SQLite }),
        SQLite.language.data.of({ autocomplete: completeNames }),
        EditorView.lineWrapping,
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && tell(state.doc.toString())),
      ],
    });
    return () => view.destroy();
  }, [initial]);

  return <div ref={element} className="sql" />;
}
