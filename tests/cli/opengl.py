"""Mesa's software OpenGL driver, through OSMesa."""

import ctypes
import ctypes.util
import functools

import numpy as np

TEXTURE_2D, RGBA, FLOAT, UNSIGNED_BYTE = 0x0DE1, 0x1908, 0x1406, 0x1401
COMPRESSED = {"bc1": 0x83F1, "bc3": 0x83F3, "bc4": 0x8DBB, "bc5": 0x8DBD}
COMPRESSED |= {"bc6h": 0x8E8F, "bc7": 0x8E8C}
ASTC_BLOCKS = "4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12".split()
COMPRESSED |= {"astc" + block: 0x93B0 + i for i, block in enumerate(ASTC_BLOCKS)}
SRGB = {"bc1": 0x8C4D, "bc3": 0x8C4F}
UNCOMPRESSED = {
    "rgba8": (0x8058, UNSIGNED_BYTE),
    "rgba16": (0x805B, 0x1403),
    "rgba16f": (0x881A, 0x140B),
    "rgba32f": (0x8814, FLOAT),
}


class Driver:
    """gl.TexImage2D(...) calls glTexImage2D, and fails on a GL error."""

    def __init__(self):
        self.mesa = ctypes.CDLL(ctypes.util.find_library("OSMesa") or "libOSMesa.so.8")
        self.mesa.OSMesaCreateContextExt.restype = ctypes.c_void_p
        self.mesa.OSMesaGetProcAddress.restype = ctypes.c_void_p
        context = ctypes.c_void_p(self.mesa.OSMesaCreateContextExt(RGBA, 0, 0, 0, None))
        self.window = ctypes.create_string_buffer(4)
        assert self.mesa.OSMesaMakeCurrent(context, self.window, UNSIGNED_BYTE, 1, 1)

    def function(self, name, result=ctypes.c_int):
        function = ctypes.CFUNCTYPE(ctypes.c_int)(self.mesa.OSMesaGetProcAddress(b"gl" + name))
        function.argtypes, function.restype = None, result
        return function

    def __getattr__(self, name):
        def convert(value):
            if isinstance(value, np.ndarray):
                return value.ctypes.data_as(ctypes.c_void_p)
            return ctypes.c_float(value) if isinstance(value, float) else value

        def call(*arguments):
            result = self.function(name.encode())(*map(convert, arguments))
            error = self.function(b"GetError")()
            assert error == 0, f"gl{name} gave error {error:#x}"
            return result

        return call

    def new(self, kind):
        name = np.zeros(1, np.uint32)
        getattr(self, "Gen" + kind)(1, name)
        return int(name[0])

    def upload(self, target, levels, srgb=False):
        for k, level in enumerate(levels):
            size = (level.width, level.height, 0)
            if level.format in COMPRESSED:
                inner = (SRGB if srgb else COMPRESSED)[level.format]
                self.CompressedTexImage2D(target, k, inner, *size, len(level.data), level.data)
            else:
                inner, sample = UNCOMPRESSED[level.format]
                self.TexImage2D(target, k, inner, *size, RGBA, sample, level.data)

    def draw_to(self, width, height):
        """Binds a float target, and returns a function that fills it and reads it back."""
        framebuffer, renderbuffer, color = 0x8D40, 0x8D41, 0x8CE0
        target = self.new("Renderbuffers")
        self.BindRenderbuffer(renderbuffer, target)
        self.RenderbufferStorage(renderbuffer, UNCOMPRESSED["rgba32f"][0], width, height)
        self.BindFramebuffer(framebuffer, self.new("Framebuffers"))
        self.FramebufferRenderbuffer(framebuffer, color, renderbuffer, target)
        self.Viewport(0, 0, width, height)

        def draw():
            pixels = np.zeros((height, width, 4), np.float32)
            self.Rectf(-1.0, -1.0, 1.0, 1.0)
            self.ReadPixels(0, 0, width, height, RGBA, FLOAT, pixels)
            return pixels.astype(float)

        return draw

    def use_fragment_shader(self, source):
        shader, program = self.CreateShader(0x8B30), self.CreateProgram()
        self.ShaderSource(shader, 1, ctypes.byref(ctypes.c_char_p(source.encode())), None)
        self.CompileShader(shader)
        log, compiled = ctypes.create_string_buffer(4096), np.zeros(1, np.int32)
        self.GetShaderInfoLog(shader, len(log), None, log)
        self.GetShaderiv(shader, 0x8B81, compiled)
        assert compiled[0], log.value.decode()
        self.AttachShader(program, shader)
        self.LinkProgram(program)
        self.UseProgram(program)
        return program


@functools.cache
def driver():
    return Driver()


def sample_levels(dds):
    """Every level as a shader fetches it. An incomplete chain would come back black."""
    gl = driver()
    gl.BindTexture(TEXTURE_2D, gl.new("Textures"))
    gl.upload(TEXTURE_2D, dds.levels)
    gl.TexParameteri(TEXTURE_2D, 0x813D, len(dds.levels) - 1)  # the last level
    program = gl.use_fragment_shader(
        """#version 330
        uniform sampler2D map; uniform int level; out vec4 color;
        void main() { color = texelFetch(map, ivec2(gl_FragCoord.xy), level); }"""
    )
    fetched = []
    for k, level in enumerate(dds.levels):
        gl.Uniform1i(gl.GetUniformLocation(program, b"level"), k)
        fetched.append(gl.draw_to(level.width, level.height)())
    return fetched
