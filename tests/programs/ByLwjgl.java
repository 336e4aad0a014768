import static org.lwjgl.opengl.GL11.*;

import org.lwjgl.opengl.Display;
import org.lwjgl.opengl.DisplayMode;

/** Two mistakes on two lines, made often enough for the JVM to compile them, while it collects garbage. */
public class ByLwjgl {
    static void draw() {
        glEnable(1); // first
        glEnable(1); // second
    }

    public static void main(String[] arguments) throws Exception {
        Display.setDisplayMode(new DisplayMode(16, 16));
        Display.create();
        for (int i = 0; i < 50000; i++) {
            draw();
            if (i % 10000 == 0) new Thread(System::gc).start();
        }
        Display.destroy();
    }
}
