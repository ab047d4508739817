import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.jena.query.*;
import org.apache.jena.riot.RDFDataMgr;

/** JenaTimes FOLDER DATA QUERY... prints each query's warm median in ms, and leaves its answer in FOLDER. */
public class JenaTimes {
    public static void main(String[] args) throws IOException {
        var model = RDFDataMgr.loadModel(args[1]);
        for (String file : Arrays.copyOfRange(args, 2, args.length)) {
            Query query = QueryFactory.read(file);
            try (var execution = QueryExecutionFactory.create(query, model);
                 var answer = new FileOutputStream(args[0] + "/" + Path.of(file).getFileName() + ".csv")) {
                ResultSetFormatter.outputAsCSV(answer, execution.execSelect());
            }
            double[] times = new double[5];
            for (int run = -1; run < times.length; run++) {
                long start = System.nanoTime();
                try (var execution = QueryExecutionFactory.create(query, model)) {
                    ResultSetFormatter.consume(execution.execSelect());
                }
                if (run >= 0) times[run] = (System.nanoTime() - start) / 1e6;
            }
            Arrays.sort(times);
            System.out.println(times[times.length / 2]);
        }
    }
}
