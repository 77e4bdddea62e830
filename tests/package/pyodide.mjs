// Run a script of this folder on Pyodide:
//     node tests/package/pyodide.mjs FOLDER_WITH_NODE_MODULES [SCRIPT]
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const { loadPyodide } = createRequire(resolve(process.argv[2], "index.js"))("pyodide");
const script = process.argv[3] ?? "smoke.py";
const { FORCE_COLOR } = process.env; // Pyodide does not inherit the environment
const pyodide = await loadPyodide({ env: FORCE_COLOR ? { FORCE_COLOR } : {} });
pyodide.FS.mkdir("/project");
const root = fileURLToPath(new URL("../..", import.meta.url));
pyodide.FS.mount(pyodide.FS.filesystems.NODEFS, { root }, "/project");
try {
  pyodide.runPython(`
import runpy, sys
sys.dont_write_bytecode = True
runpy.run_path("/project/tests/package/${script}")["main"]()
`);
} catch (error) {
  console.error(error.message); // left to itself, Node prints all of Pyodide's source
  process.exit(1);
}
