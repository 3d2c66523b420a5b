import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.tool.Grammar;

/**
 * ANTLR's interpreter, for one request a line: a grammar, a start rule and a file, between tabs. It answers
 * "error", "invalid", or "valid" and each token's start and end, in characters.
 */
public class Judge {
    public static void main(String[] arguments) throws Exception {
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        String loaded = "";
        Grammar parser = null;
        Grammar lexer = null;
        for (String line; (line = requests.readLine()) != null; ) {
            String[] request = line.split("\t");
            try {
                if (!request[0].equals(loaded)) {
                    loaded = request[0];
                    parser = null;
                    lexer = null;
                    Path path = Path.of(loaded);
                    Tool tool = new Tool();
                    tool.grammarEncoding = "UTF-8";
                    tool.libDirectory = path.getParent().toString();
                    var tree = tool.parseGrammar(loaded);
                    String vocabulary = tree.getOptionString("tokenVocab");
                    if (vocabulary != null) {
                        lexer = tool.loadGrammar(path.resolveSibling(vocabulary + ".g4").toString());
                    }
                    parser = withVocabulary(tool, tree, lexer);
                    parser.fileName = loaded;
                    tool.process(parser, false);
                    lexer = lexer == null ? parser : lexer;
                }
                System.out.println(judge(parser, lexer, request[1], Path.of(request[2])));
            } catch (Exception | StackOverflowError failure) {
                System.out.println("error");
            }
        }
    }

    /** Takes the tokens from the lexer itself, where ANTLR would read a generated file. */
    static Grammar withVocabulary(Tool tool, org.antlr.v4.tool.ast.GrammarRootAST tree, Grammar lexer) {
        Grammar grammar = new Grammar(tool, tree) {
            @Override
            public void importTokensFromTokensFile() {
                if (lexer != null) {
                    importVocab(lexer);
                }
            }
        };
        org.antlr.v4.tool.GrammarTransformPipeline.setGrammarPtr(grammar, tree);
        return grammar;
    }

    static String judge(Grammar parser, Grammar lexer, String start, Path file) throws Exception {
        boolean[] isValid = {true};
        var listener = new BaseErrorListener() {
            @Override
            public void syntaxError(
                    Recognizer<?, ?> source, Object symbol, int line, int column, String text, RecognitionException cause) {
                isValid[0] = false;
            }
        };
        String text = new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        Lexer scanner = lexer.createLexerInterpreter(CharStreams.fromString(text));
        scanner.removeErrorListeners();
        scanner.addErrorListener(listener);
        var tokens = new CommonTokenStream(scanner);
        tokens.fill();
        var interpreter = parser.createParserInterpreter(tokens);
        interpreter.removeErrorListeners();
        interpreter.addErrorListener(listener);
        interpreter.parse(start.isEmpty() ? 0 : parser.getRule(start).index);
        var answer = new StringBuilder("valid");
        for (Token token : tokens.getTokens()) {
            if (token.getChannel() == Token.DEFAULT_CHANNEL && token.getType() != Token.EOF) {
                answer.append(' ').append(token.getStartIndex()).append(' ').append(token.getStopIndex() + 1);
            }
        }
        return isValid[0] ? answer.toString() : "invalid";
    }
}
