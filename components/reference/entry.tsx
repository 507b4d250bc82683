import { type ReactNode, useState } from 'react';
import type { Content, OperationObject, SchemaObject } from '@/lib/contracts/openapi-document';
import { SchemaFields } from '../catalogue/schema-fields';
import { Code } from '../ui/layout';

export interface Listed {
  /** A method, or EVENT for a request that Carehook sends. */
  kind: string;
  name: string;
  operation: OperationObject;
}

const TONES: Record<string, string> = { GET: 'text-accent', POST: 'text-good', DELETE: 'text-bad', EVENT: 'text-soft' };

function Part({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-1">
      <h4 className="font-medium">{title}</h4>
      {children}
    </div>
  );
}

function Body({ content, components }: { content: Content; components: Record<string, SchemaObject> }): ReactNode {
  const json = content['application/json'];
  if (!json) return <p className="text-soft">{Object.keys(content).join()}</p>;
  const { schema, example } = json;
  return (
    <>
      <SchemaFields schema={components[String(schema.$ref).split('/').at(-1)!] ?? schema} />
      {example !== undefined && <Code label="Example">{JSON.stringify(example, null, 2)}</Code>}
    </>
  );
}

export function Entry({
  kind,
  name,
  operation,
  components,
}: Listed & { components: Record<string, SchemaObject> }): ReactNode {
  const [open, setOpen] = useState(false);
  const { summary, description, parameters, requestBody, responses } = operation;
  const asFields = {
    properties: Object.fromEntries(
      parameters.map(({ name, schema, description }) => [name, { ...schema, description }]),
    ),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="hover:bg-page grid cursor-pointer grid-cols-[3.5rem_minmax(0,1fr)] items-baseline px-4 py-2">
        <span className={`text-xs font-semibold ${TONES[kind] ?? 'text-warn'}`}>{kind}</span>
        <code className="text-xs font-semibold wrap-anywhere">{name}</code>
        <span className="text-soft col-start-2">{summary}</span>
      </summary>
      {open && (
        <div className="grid grid-cols-1 gap-3 px-4 pb-4 sm:pl-18">
          <p>{description}</p>
          {parameters.length > 0 && (
            <Part title={kind === 'EVENT' ? 'Headers' : 'Parameters'}>
              <SchemaFields schema={asFields} />
            </Part>
          )}
          {requestBody && (
            <Part title="Body">
              <Body content={requestBody.content} components={components} />
            </Part>
          )}
          {Object.entries(responses).map(([status, { description, content }]) => (
            <Part key={status} title={status === 'default' ? description : `${status}: ${description}`}>
              {content && <Body content={content} components={components} />}
            </Part>
          ))}
        </div>
      )}
    </details>
  );
}
