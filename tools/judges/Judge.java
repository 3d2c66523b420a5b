import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Says of each line of hexadecimal UTF-8 whether javac's parser takes it. No name is resolved. */
class Judge {
    static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();
    static final JavaFileManager FILES = COMPILER.getStandardFileManager(null, null, null);
    static final List<String> OPTIONS =
            List.of("-proc:none", "--enable-preview", "-source", String.valueOf(Runtime.version().feature()));

    public static void main(String[] arguments) throws IOException {
        var lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII));
        for (String line; (line = lines.readLine()) != null; ) {
            System.out.println(parses(new String(HexFormat.of().parseHex(line), StandardCharsets.UTF_8)));
        }
    }

    static boolean parses(String text) throws IOException {
        var source = new SimpleJavaFileObject(URI.create("text:///Case.java"), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return text;
            }
        };
        var found = new DiagnosticCollector<JavaFileObject>();
        ((JavacTask) COMPILER.getTask(null, FILES, found, OPTIONS, null, List.of(source))).parse();
        return found.getDiagnostics().stream().noneMatch(d -> d.getKind() == Diagnostic.Kind.ERROR);
    }
}
