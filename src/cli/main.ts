import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { InputError, nearestName, quote, suggest } from '../errors.js';
import { type Command, EXIT } from './command.js';
import { COMMANDS } from './commands/index.js';
import { explain } from './failures.js';
import { packagePath } from './files/package-files.js';
import { flagOf, type Options } from './flags/options.js';
import { complain, print, watchStreams } from './terminal.js';

export { columns, task } from './batch/worker.js';

const PARSING = {
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'duplicate-arguments-array': false,
  'camel-case-expansion': false,
  'dot-notation': false,
};
const TERMS =
  'A SONG is a built-in name, a sequence such as "(swoop chirp)*3", or a .yaml file.\nA SOURCE is a SONG, a recording, a scope table, an SPI log, a pitch track, or - for standard input.';

export async function main(args: string[]): Promise<void> {
  watchStreams();
  try {
    process.exitCode = Math.max(
      await run(args[0] === 'help' ? [...args.slice(1), '--help'] : args),
      Number(process.exitCode ?? 0),
    );
  } catch (error) {
    complain('error', explain(error));
    process.exitCode = EXIT.badInput;
  }
}

async function run(args: string[]): Promise<number> {
  const name = args.find((word) => Object.hasOwn(COMMANDS, word));
  const command = name ? (await COMMANDS[name].load()).command : undefined;
  const parser = buildParser(name, command);
  let printed = '';
  const {
    _: words,
    $0,
    ...flags
  } = await parser.parseAsync(args, {}, (_error, _parsed, output) => {
    printed = output;
  });
  if (printed || 'get-yargs-completions' in flags) {
    print(`${printed}\n`);
    return EXIT.success;
  }
  const [first, ...inputs] = words.map(String);
  if (first === undefined)
    throw new InputError('no command given. Try "birdsong render cardinal", or "birdsong --help".');
  if (!command || first !== name)
    throw new InputError(`unknown command ${quote(first)}. ${suggest(first, Object.keys(COMMANDS))}`);
  return command.run(inputs, readOptions(name, command.options, flags));
}

function buildParser(name: string | undefined, command: Command | undefined): Argv {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const parser = yargs()
    .scriptName('birdsong')
    .locale('en')
    .parserConfiguration(PARSING)
    .version(version)
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .fail((message, error) => {
      throw error instanceof InputError
        ? error
        : new InputError(
            `${message?.replace(/^Not enough arguments following: (.*)/, (_, flag) => `${dashed(flag)} needs a value`) ?? error.message}.`,
          );
    });
  if (name && command) return withCommand(parser, name, command);
  for (const [each, { summary }] of Object.entries(COMMANDS)) parser.command(each, summary);
  return parser
    .usage(`Usage: birdsong <command> [options]\n\n${TERMS}`)
    .completion('completion', 'Print a script that completes commands in bash or zsh')
    .example('birdsong render cardinal', "Write the lab's song as cardinal.wav")
    .example('birdsong check --help', "Show one command's options");
}

/** The command is known by now. As a yargs subcommand it would have its help laid out on every run. */
function withCommand(parser: Argv, name: string, { options, examples }: Command): Argv {
  const { inputs, summary } = COMMANDS[name];
  parser.usage(`Usage: birdsong ${name} ${inputs} [options]\n\n${summary}.${inputs ? `\n\n${TERMS}` : ''}`);
  for (const [key, { describe, alias, placeholder }] of Object.entries(options)) {
    parser.option(
      flagOf(key),
      placeholder
        ? { alias, describe: `${placeholder}: ${describe}`, type: 'string', requiresArg: true }
        : { alias, describe, type: 'boolean' },
    );
  }
  for (const [example, purpose] of examples) parser.example(`birdsong ${name} ${example}`.trim(), purpose);
  return parser;
}

function dashed(flag: string): string {
  return `${flag.length > 1 ? '--' : '-'}${flag}`;
}

function readOptions(name: string, options: Options, flags: Record<string, unknown>): Record<string, unknown> {
  const known = Object.entries(options).flatMap(([key, { alias }]) => [flagOf(key), alias ?? []].flat());
  const stray = Object.keys(flags).find((flag) => !known.includes(flag));
  if (stray) {
    const nearest = nearestName(stray, known);
    throw new InputError(
      `${name} has no option ${dashed(stray)}. ${nearest ? `Did you mean ${dashed(nearest)}?` : `See "birdsong ${name} --help".`}`,
    );
  }
  const values: Record<string, unknown> = {};
  for (const [key, option] of Object.entries(options)) {
    const given = flags[flagOf(key)];
    if (given === undefined) continue;
    try {
      if (option.placeholder && (given === false || (given === '' && option.placeholder !== 'TEXT')))
        throw new InputError('needs a value.');
      values[key] = option.parse(String(given));
    } catch (error) {
      throw new InputError(`--${flagOf(key)} ${explain(error)}`);
    }
  }
  return values;
}
