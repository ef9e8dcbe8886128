// Shows a ball under a sky in three.js. test_skies.py says what a request holds.
import * as THREE from 'three';
import {HDRLoader} from 'three/addons/loaders/HDRLoader.js';
import {KTX2Loader} from 'three/addons/loaders/KTX2Loader.js';
import {middlePixel, SIDE} from './sky_pixels.js';

async function loadSky(url, renderer) {
  if (url.endsWith('.hdr')) {
    const panorama = await new HDRLoader().loadAsync(url);
    panorama.mapping = THREE.EquirectangularReflectionMapping;
    return panorama;
  }
  const module = await import(`${url}.js`);
  return module.loadSky(new KTX2Loader().detectSupport(renderer));
}

export default async function ({sky, intensity, shots}) {
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(SIDE, SIDE);
  renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
  const scene = new THREE.Scene();
  scene.environment = await loadSky(sky, renderer);
  const material = new THREE.MeshStandardMaterial({metalness: 0});
  scene.add(new THREE.Mesh(new THREE.SphereGeometry(1, 64, 32), material));
  scene.environmentIntensity = intensity;
  const camera = new THREE.PerspectiveCamera(0.1, 1, 1, 10);

  return shots.map(({from, roughness, albedo}) => {
    material.roughness = roughness;
    material.color.setScalar(albedo);
    camera.position.set(...from).multiplyScalar(3);
    camera.lookAt(0, 0, 0);
    renderer.render(scene, camera);
    return middlePixel(renderer.domElement);
  });
}
