import type { ReactElement } from 'react';
import type { SubjectInfo } from '../../../../feed/src/index.ts';
import { Empty } from '../common/empty.tsx';
import { formatCount, formatDuration, plural } from '../common/format.ts';
import { Icon } from '../common/icon.tsx';
import { List } from '../common/list.tsx';
import { PlaceLink } from '../common/location.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { Guesses } from './guesses.tsx';
import { StateTree } from './state-tree.tsx';
import { Timeline } from './timeline.tsx';

type RuleInfo = SubjectInfo['rules'][number];

function Verdict({ broken, undecided, runs }: Pick<RuleInfo, 'broken' | 'undecided' | 'runs'>): ReactElement {
  if (broken === undefined && (undecided || !runs)) {
    const reason = runs
      ? 'It does not hold, but the object may be half-way through a change.'
      : 'It has not run.';
    return (
      <td className="verdict" title={reason}>
        <Icon name="warning" /> not judged yet
      </td>
    );
  }
  return (
    <td className={`verdict ${broken === undefined ? 'good' : 'bad'}`} title={broken}>
      <Icon name={broken === undefined ? 'ok' : 'broken'} /> {broken === undefined ? 'holds' : 'broken'}
    </td>
  );
}

function Rules({ rules }: { rules: SubjectInfo['rules'] }): ReactElement {
  if (!rules.length)
    return (
      <p className="note">No invariants. Pass some to watch(), or give the object a diagnostics() method.</p>
    );
  return (
    <table aria-label="Invariants">
      <thead>
        <tr>
          <th>Invariant</th>
          <th>State</th>
          <th className="number">Runs</th>
          <th className="number">Time</th>
        </tr>
      </thead>
      <tbody>
        {rules.map(({ name, broken, undecided, runs, totalMs }) => (
          <tr key={name}>
            <td>{name}</td>
            <Verdict broken={broken} undecided={undecided} runs={runs} />
            <td className="number">{formatCount(runs)}</td>
            <td className="number">{totalMs === undefined ? 'not timed' : formatDuration(totalMs)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function ObjectRow({ object: { name, rules, guesses, source } }: { object: SubjectInfo }): ReactElement {
  const broken = rules.filter((rule) => rule.broken !== undefined).length;
  const suspects = guesses?.filter(({ brokenCount }) => brokenCount).length;
  const summary = suspects ? `${suspects} suspect` : plural(rules.length, 'invariant');
  const undecided = !rules.length || rules.some((rule) => rule.undecided);
  return (
    <div className={`failure ${broken ? 'broken' : undecided ? '' : 'recovered'}`}>
      <Icon name={broken ? 'broken' : undecided ? 'warning' : 'ok'} />
      <span className="title">{name}</span>
      <span className="meta">
        <span>
          {broken ? `${broken} of ${rules.length} broken` : summary}
          {source && ` · ${source}`}
        </span>
      </span>
    </div>
  );
}

export function ObjectsView(): ReactElement {
  const store = usePanelStore();
  const objects = usePanel((state) => state.subjects).filter(({ kind }) => kind === 'object');
  const objectId = usePanel((state) => state.objectId);
  const selected = objects.find(({ id }) => id === objectId) ?? objects[0];
  if (!selected) {
    return (
      <Empty title="Nothing is being watched">
        Wrap an object in watch(object, {'{ invariants }'}) to see its rules, state and calls here.
      </Empty>
    );
  }
  return (
    <div className="split slim">
      <List
        label="Watched objects"
        items={objects}
        rowHeight={48}
        keyOf={({ id }) => id}
        selected={selected}
        onSelect={({ id }) => store.setState({ objectId: id })}
      >
        {(object) => <ObjectRow object={object} />}
      </List>
      <section key={selected.id} className="detail object" aria-label="Object detail" tabIndex={0}>
        <div>
          <h2>
            {selected.name} <PlaceLink location={selected.location} />
          </h2>
          {selected.source && <p className="note">{selected.source}</p>}
          {(!selected.guesses || selected.rules.length > 0) && <Rules rules={selected.rules} />}
          {selected.guesses && <Guesses guesses={selected.guesses} subjectId={selected.id} />}
          <h3>State</h3>
          <StateTree subjectId={selected.id} path={[]} />
        </div>
        <div>
          <h3>Timeline</h3>
          <Timeline subjectId={selected.id} />
        </div>
      </section>
    </div>
  );
}
