// Draws the row of squares in each model through three.js's GLTFLoader, under one light.
// A request is {files, squares, sides}; each file is drawn with its squares at each of the sides.
import * as THREE from 'three';
import {GLTFLoader} from 'three/addons/loaders/GLTFLoader.js';
import {KTX2Loader} from 'three/addons/loaders/KTX2Loader.js';

function texturesOf(model) {
  const textures = new Set();
  model.scene.traverse(({material}) => {
    for (const value of Object.values(material ?? {})) if (value?.isTexture) textures.add(value);
  });
  return [...textures];
}

// Linear RGBA, bottom row first.
function draw(renderer, model, squares, side) {
  const camera = new THREE.OrthographicCamera(0, squares, 1, 0, 1, 100);
  camera.position.z = 10;
  const light = new THREE.DirectionalLight(0xffffff, 2);
  light.position.set(0.3, 0.5, 1);
  const target = new THREE.WebGLRenderTarget(squares * side, side, {type: THREE.FloatType});
  const pixels = new Float32Array(squares * side * side * 4);
  renderer.setRenderTarget(target);
  renderer.render(new THREE.Scene().add(model.scene, light), camera);
  renderer.readRenderTargetPixels(target, 0, 0, squares * side, side, pixels);
  return [...pixels];
}

export default async function ({files, squares, sides}) {
  const renderer = new THREE.WebGLRenderer();
  const ktx2 = new KTX2Loader().setTranscoderPath('/node_modules/three/examples/jsm/libs/basis/');
  const loader = new GLTFLoader().setKTX2Loader(ktx2.detectSupport(renderer));
  const answers = [];
  for (const file of files) {
    const model = await loader.loadAsync(`/files/${file}`);
    answers.push({
      levels: texturesOf(model).map(map => map.isCompressedTexture ? map.mipmaps.length : 0),
      pictures: sides.map(side => draw(renderer, model, squares, side)),
    });
  }
  return answers;
}
