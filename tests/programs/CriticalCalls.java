import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;
import java.util.Optional;

/**
 * GL calls through the foreign-function interface, "plain" or "critical", while another thread makes garbage.
 * Reflection reaches that interface in Java 21 too, where it is a preview.
 */
public class CriticalCalls {
    static volatile Object garbage;

    static Class<?> type(String name) throws Exception {
        return Class.forName("java.lang.foreign." + name);
    }

    static Object arrayOf(String name, int length) throws Exception {
        return Array.newInstance(type(name), length);
    }

    static Object critical() throws Exception {
        Class<?> option = type("Linker$Option");
        if (Runtime.version().feature() == 21) return option.getMethod("isTrivial").invoke(null);
        return option.getMethod("critical", boolean.class).invoke(null, false);
    }

    /** It takes and gives longs, which the registers hold for any integer or pointer. */
    static MethodHandle find(String library, String name, int count, boolean isCritical) throws Exception {
        Object arena = type("Arena").getMethod("global").invoke(null);
        Object symbols = type("SymbolLookup").getMethod("libraryLookup", String.class, type("Arena")).invoke(null, library, arena);
        Object address = ((Optional<?>) type("SymbolLookup").getMethod("find", String.class).invoke(symbols, name)).get();
        Object word = type("ValueLayout").getField("JAVA_LONG").get(null), words = arrayOf("MemoryLayout", count);
        for (int i = 0; i < count; i++) Array.set(words, i, word);
        Object signature = type("FunctionDescriptor").getMethod("of", type("MemoryLayout"), words.getClass()).invoke(null, word, words);
        Object options = arrayOf("Linker$Option", isCritical ? 1 : 0);
        if (isCritical) Array.set(options, 0, critical());
        Object linker = type("Linker").getMethod("nativeLinker").invoke(null);
        return (MethodHandle) type("Linker")
            .getMethod("downcallHandle", type("MemorySegment"), type("FunctionDescriptor"), options.getClass())
            .invoke(linker, address, signature, options);
    }

    public static void main(String[] arguments) throws Throwable {
        final long SURFACELESS = 0x31DD, OPENGL_API = 0x30A2, ARRAY_BUFFER = 0x8892, STATIC_DRAW = 0x88E4;
        String egl = "libEGL.so.1", gl = "libGL.so.1";
        long display = (long) find(egl, "eglGetPlatformDisplay", 3, false).invoke(SURFACELESS, 0L, 0L);
        find(egl, "eglInitialize", 3, false).invoke(display, 0L, 0L);
        find(egl, "eglBindAPI", 1, false).invoke(OPENGL_API);
        long context = (long) find(egl, "eglCreateContext", 4, false).invoke(display, 0L, 0L, 0L);
        find(egl, "eglMakeCurrent", 4, false).invoke(display, 0L, 0L, context);
        find(gl, "glBindBuffer", 2, false).invoke(ARRAY_BUFFER, 1L);

        Thread litterer = new Thread(() -> { while (true) garbage = new byte[1 << 16]; });
        litterer.setDaemon(true);
        litterer.start();
        MethodHandle upload = find(gl, "glBufferData", 4, arguments[0].equals("critical"));
        for (int i = 0; i < 100_000; i++) upload.invoke(ARRAY_BUFFER, i % 2 == 0 ? 16L : -1L, 0L, STATIC_DRAW);
    }
}
