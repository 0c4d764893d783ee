import { createIs, describeFailure, passes, type CheckLike } from '../../is/src/index.ts';
import { REPORT_FORMAT, REPORT_VERSION, type Report } from './report.ts';

const MAX_REPORT_MEGABYTES = 64;
const UNKNOWN_ENCODING = 'The report was saved in an unknown encoding. Save it as UTF-8 or UTF-16.';

/** What the views rely on. A fault in any other field stays inside one view's error boundary. */
function reportCheck(): CheckLike {
  const { objectWithProps: object, arrayOf, string, number, array, maybe } = createIs();
  const location = maybe(object({ file: string, line: number }));
  return object({
    savedAt: string,
    failures: arrayOf(
      object({
        key: string,
        count: number,
        violation: object({ kind: string, message: string, subject: string, location }),
      }),
    ),
    queries: arrayOf(object({ id: string, sql: string, bindings: array, durationMs: number })),
    timeline: arrayOf(object({ subjectId: string, sequence: number, code: string })),
    notices: arrayOf(string),
    dropped: object({ failures: number, queries: number }),
    subjects: arrayOf(
      object({ info: object({ id: string, name: string, rules: array }), tree: arrayOf(array) }),
    ),
    frames: arrayOf(array),
  });
}

function encodingOf([first, second]: Uint8Array): string {
  // JSON starts with an ASCII character, so UTF-16 shows by a zero byte even with no byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function decode(bytes: Uint8Array): { text: string; clean: boolean } {
  const encoding = encodingOf(bytes);
  try {
    // As a stream, so that a file cut inside a character counts as truncated, not as wrongly encoded.
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true }), clean: true };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), clean: false };
  }
}

/** Whether JSON text ends inside a string or with brackets still open. */
function endsEarly(text: string): boolean {
  let [depth, inString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === '\\');
    else depth += Number('{['.includes(character)) - Number('}]'.includes(character));
  }
  return inString || depth > 0;
}

/** Reads a saved report. Its errors are sentences for the user. */
export async function readReport(file: Blob): Promise<Report> {
  if (file.size > MAX_REPORT_MEGABYTES * 2 ** 20)
    throw new Error(`The file is too large: a report has at most ${MAX_REPORT_MEGABYTES} MB.`);
  const decoded = decode(new Uint8Array(await file.arrayBuffer()));
  // An editor that adds a byte-order mark may add a second, and DOS tools end a file with Ctrl-Z.
  const text = decoded.text.replaceAll('\x1a', '').trim();
  if (!text) throw new Error('The file is empty.');
  let report: Partial<Report> | null;
  try {
    report = JSON.parse(text) as Partial<Report> | null;
  } catch (cause) {
    const ours =
      text.includes(`"${REPORT_FORMAT}"`) ||
      `{"format":"${REPORT_FORMAT}"`.startsWith(text.replace(/\s/g, ''));
    if (!ours) throw new Error('This is not a Holdfast report: it is not JSON.', { cause });
    if (!decoded.clean) throw new Error(UNKNOWN_ENCODING, { cause });
    const problem = endsEarly(text) ? 'truncated: it ends too early' : `damaged: ${(cause as Error).message}`;
    throw new Error(`The report is ${problem}.`, { cause });
  }
  if (report?.format !== REPORT_FORMAT) throw new Error('This is not a Holdfast report.');
  if (!decoded.clean) throw new Error(UNKNOWN_ENCODING);
  if (typeof report.version === 'number' && report.version > REPORT_VERSION) {
    throw new Error(
      `The report is from a newer Holdfast (format ${report.version}; this one reads ${REPORT_VERSION}). Update Holdfast to open it.`,
    );
  }
  if (report.version !== REPORT_VERSION) throw new Error('The report is damaged: it has no valid version.');
  const check = reportCheck();
  if (!passes(check, report))
    throw new Error(
      `The report is damaged: ${describeFailure(check, report, 'the value').message.split('\n').at(-1)}.`,
    );
  return report as Report;
}
