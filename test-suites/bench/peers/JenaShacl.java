import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.shacl.ShaclValidator;
import org.apache.jena.shacl.Shapes;

/** JenaShacl FOLDER DATA SHAPES... prints each validation's warm median in ms, and leaves its report in FOLDER. */
public class JenaShacl {
    public static void main(String[] args) throws IOException {
        var data = RDFDataMgr.loadGraph(args[1]);
        for (String file : Arrays.copyOfRange(args, 2, args.length)) {
            Shapes shapes = Shapes.parse(RDFDataMgr.loadGraph(file));
            try (var report = new FileOutputStream(args[0] + "/" + Path.of(file).getFileName() + ".nt")) {
                RDFDataMgr.write(report, ShaclValidator.get().validate(shapes, data).getGraph(), Lang.NTRIPLES);
            }
            double[] times = new double[3];
            for (int run = 0; run < times.length; run++) {
                long start = System.nanoTime();
                ShaclValidator.get().validate(shapes, data);
                times[run] = (System.nanoTime() - start) / 1e6;
            }
            Arrays.sort(times);
            System.out.println(times[times.length / 2]);
        }
    }
}
