package example.stock;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts what is on the shelves, and says what to order. */
public class Warehouse {
    private static final int[] BOX_SIZES = {48, 12, 1};

    enum Urgency {
        NONE,
        SOON,
        NOW
    }

    private final Map<String, Integer> stock = new HashMap<>();
    private final int minimum;

    public Warehouse(int minimum) {
        if (minimum < 0) {
            throw new IllegalArgumentException("negative minimum: " + minimum);
        }
        this.minimum = minimum;
    }

    public void load(Path file) throws IOException {
        try (BufferedReader reader = Files.newBufferedReader(file)) {
            String line;
            while ((line = reader.readLine()) != null) {
                String[] fields = line.split(",");
                if (fields.length == 2 && !fields[0].isEmpty()) {
                    stock.merge(fields[0], Integer.parseInt(fields[1].trim()), Integer::sum);
                }
            }
        } catch (NumberFormatException e) {
            throw new IOException("bad count in " + file, e);
        }
    }

    public Urgency urgency(String item) {
        int count = stock.getOrDefault(item, 0);
        if (count == 0) {
            return Urgency.NOW;
        } else if (count < minimum) {
            return Urgency.SOON;
        }
        return Urgency.NONE;
    }

    static int boxesFor(int count) {
        int boxes = 0;
        for (int i = 0; i < BOX_SIZES.length; i++) {
            boxes += count / BOX_SIZES[i];
            count = count % BOX_SIZES[i];
        }
        return boxes;
    }

    public List<String> orders() {
        List<String> lines = new ArrayList<>();
        for (String item : stock.keySet()) {
            switch (urgency(item)) {
                case NOW:
                    lines.add(item + ": " + boxesFor(2 * minimum) + " boxes, today");
                    break;
                case SOON:
                    lines.add(item + ": " + boxesFor(minimum) + " boxes");
                    break;
                default:
                    break;
            }
        }
        lines.sort((a, b) -> a.compareToIgnoreCase(b));
        return lines;
    }

    @Override
    public String toString() {
        long total = stock.values().stream().mapToLong(n -> (long) n).sum();
        return stock.isEmpty() ? "empty" : total + " items";
    }
}
