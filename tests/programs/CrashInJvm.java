import com.jogamp.opengl.*;
import java.nio.Buffer;
import java.nio.ByteBuffer;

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
        var profile = GLProfile.get(GLProfile.GL2);
        var drawable = GLDrawableFactory.getFactory(profile).createOffscreenDrawable(null, new GLCapabilities(profile), null, 16, 16);
        drawable.setRealized(true);
        var context = drawable.createContext(null);
        context.makeCurrent();
        GL gl = context.getGL();
        int total = 0;
        for (int i = 1; i <= 100000; i++) total += length(i % 20000 == 0 ? null : "x");
        System.out.println("counted " + total);

        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        var unsafe = (sun.misc.Unsafe) field.get(null);
        ByteBuffer pixels = ByteBuffer.allocateDirect(1024);
        unsafe.putLong(pixels, unsafe.objectFieldOffset(Buffer.class.getDeclaredField("address")), 1 << 20);
        gl.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, 16, 16, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels); // the upload
    }
}
