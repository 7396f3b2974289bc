import de.isas.mztab2.io.MzTabFileParser;
import java.io.File;
import java.io.OutputStream;
import uk.ac.ebi.pride.jmztab2.utils.errors.MZTabError;
import uk.ac.ebi.pride.jmztab2.utils.errors.MZTabErrorType;

/** Prints a line for each error, warning or remark that jmzTab-M has about the files named. */
public class Validate {
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            MzTabFileParser parser = new MzTabFileParser(new File(path));
            parser.parse(OutputStream.nullOutputStream(), MZTabErrorType.Level.Info, 500);
            for (MZTabError error : parser.getErrorList().getErrorList()) {
                System.out.println(new File(path).getName() + " " + error.toString().strip());
            }
        }
    }
}
