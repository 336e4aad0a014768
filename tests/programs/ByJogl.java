import com.jogamp.opengl.*;

/** Two mistakes on two lines, made often enough for the JVM to compile them, while it collects garbage. */
public class ByJogl {
    static void draw(GL gl) {
        gl.glEnable(1); // first
        gl.glEnable(1); // second
    }

    public static void main(String[] arguments) throws Exception {
        var profile = GLProfile.get(GLProfile.GL2);
        var drawable = GLDrawableFactory.getFactory(profile).createOffscreenDrawable(null, new GLCapabilities(profile), null, 16, 16);
        drawable.setRealized(true);
        var context = drawable.createContext(null);
        context.makeCurrent();
        GL gl = context.getGL();
        for (int i = 0; i < 50000; i++) {
            draw(gl);
            if (i % 10000 == 0) new Thread(System::gc).start();
        }
        context.destroy();
    }
}
