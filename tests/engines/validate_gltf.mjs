// node validate_gltf.mjs MODEL.glb: prints the errors that Khronos's validator finds, as JSON.
import fs from 'node:fs';
import path from 'node:path';
import {createRequire} from 'node:module';

const require = createRequire(path.resolve(process.env.BURNISH_PACKAGES, 'package.json'));
const {issues} = await require('gltf-validator').validateBytes(new Uint8Array(fs.readFileSync(process.argv[2])));
const ERROR = 0;
console.log(JSON.stringify(issues.messages.filter(({severity}) => severity == ERROR)));
