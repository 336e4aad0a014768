import static org.lwjgl.opengl.GL11.*;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import org.lwjgl.opengl.Display;
import org.lwjgl.opengl.DisplayMode;

/** Faults that the JVM turns into exceptions, and then one in the driver. */
public class CrashInJvm {
    static int length(String text) {
        try {
            return text.length();
        } catch (NullPointerException expected) {
            return 1;
        }
    }

    public static void main(String[] arguments) throws Exception {
        Display.setDisplayMode(new DisplayMode(16, 16));
        Display.create();
        int total = 0;
        for (int i = 1; i <= 100000; i++) total += length(i % 20000 == 0 ? null : "x");
        System.out.println("counted " + total);

        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        var unsafe = (sun.misc.Unsafe) field.get(null);
        ByteBuffer pixels = ByteBuffer.allocateDirect(1024);
        unsafe.putLong(pixels, unsafe.objectFieldOffset(Buffer.class.getDeclaredField("address")), 1 << 20);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels); // the upload
    }
}
