package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CsProTest {
    static final String OLD_DICTIONARY = """
            [Dictionary]/RecordTypeStart=1/RecordTypeLen=1/[Level]/Name=CASE/[IdItems]/[Item]/Name=HH/Start=2/Len=3
            [Record]/Name=HOUSE/RecordTypeValue='H'/[Item]/Name=TOWN/Start=5/Len=4/DataType=Alpha
            [Item]/Name=WEIGHT/Start=9/Len=4/Decimal=2/[Item]/Name=VISIT/Start=13/Len=3/Occurrences=2
            [Item]/Name=DAY/Start=14/Len=2/ItemType=SubItem
            [Record]/Name=PERSON/RecordTypeValue='P'/[Item]/Name=SEX/Start=5/Len=1
            [ValueSet]/Name=SEX_VS1/Value=1;Male|Homme/Value=2;Female|Femme/[ValueSet]/Name=SEX_VS2/Value=1;Other
            [Item]/Name=AGE/Start=6/Len=2/[ValueSet]/Value=0:98/Value=99;Not known/Name=MISSING,Special
            """.replace('/', '\n');

    static final String NEW_DICTIONARY = """
            {'fileType': 'dictionary', 'recordType': {'start': 1, 'length': 1}, 'levels': [{
              'ids': {'items': [{'name': 'HH', 'contentType': 'numeric', 'start': 2, 'length': 3}]},
              'records': [
                {'name': 'HOUSE', 'recordType': 'H', 'items': [
                  {'name': 'TOWN', 'contentType': 'alpha', 'length': 4},
                  {'name': 'WEIGHT', 'contentType': 'numeric', 'length': 4, 'decimals': 2},
                  {'name': 'VISIT', 'contentType': 'numeric', 'length': 3, 'occurrences': {'maximum': 2}},
                  {'name': 'DAY', 'contentType': 'numeric', 'length': 2, 'subitem': true, 'subitemOffset': 1}]},
                {'name': 'PERSON', 'recordType': 'P', 'items': [
                  {'name': 'SEX', 'contentType': 'numeric', 'length': 1, 'valueSets': [{'values': [
                    {'labels': [{'text': 'Male'}], 'pairs': [{'value': '1'}]},
                    {'labels': [{'text': 'Female'}], 'pairs': [{'value': '2'}]}]}]},
                  {'name': 'AGE', 'contentType': 'numeric', 'length': 2, 'valueSets': [{'values': [
                    {'pairs': [{'range': ['0', '98']}]}, {'special': 'MISSING', 'pairs': [{'value': '99'}]}]}]}]}]}]}
            """.replace('\'', '"');

    static final String DATA = "H007K\u00F6ln1234312415\nP007140\nP007299\n~008gone\nH010Bonn 1.5\nP0102**\n";

    @TempDir
    Path folder;

    private Path survey(String dictionary, String data) throws IOException {
        Files.writeString(folder.resolve("survey.dcf"), "\uFEFF" + dictionary);
        return Files.writeString(folder.resolve("survey.dat"), data);
    }

    @Test
    void eachRecordIsATableUnderEitherFormOfDictionary() throws IOException {
        for (String dictionary : List.of(OLD_DICTIONARY, NEW_DICTIONARY)) {
            Path file = survey(dictionary, DATA);

            assertThat(Read.lines(file))
                    .containsExactly(
                            "HH|TOWN|WEIGHT|VISIT_1|VISIT_2|DAY_1|DAY_2",
                            "007|K\u00F6ln|12.34|312|415|12|15",
                            "010|Bonn|1.5||||");
            assertThat(Read.notices(file)).contains("'HOUSE', 'PERSON'", "1 line that CSPro had marked as erased");
            FileContents persons = Tables.read(file, ReadOptions.detect().withSheet("PERSON"));
            assertThat(Read.lines(persons.table()))
                    .containsExactly("HH|SEX|AGE", "007|Male|40", "007|Female|", "010|Female|");
            assertThat(persons.notices()).asString().contains("in 'AGE', stars");
        }
    }

    @ParameterizedTest
    @CsvSource({"X007, record type 'X'", "H0x7, HH holds '0x7'", "H007Bonn12, WEIGHT holds '12'"})
    void aLineThatDoesNotFitIsRefused(String line, String cause) throws IOException {
        Path file = survey(OLD_DICTIONARY, DATA + line);
        assertThatThrownBy(() -> Tables.read(file)).hasMessageContainingAll("line 7", cause, "survey.dcf");
    }

    @Test
    void aNamedDictionaryLeavesDelimitedFilesAlone() throws IOException {
        survey(OLD_DICTIONARY, DATA);
        ReadOptions options = ReadOptions.detect().withDictionary(folder.resolve("survey.dcf"));

        assertThat(Tables.read(Files.writeString(folder.resolve("round2.txt"), DATA), options)
                        .table()
                        .numbers("WEIGHT"))
                .containsExactly(12.34, 1.5);
        assertThat(Read.lines(Tables.read(Files.writeString(folder.resolve("totals.txt"), "a;b\n1;2\n"), options)
                        .table()))
                .containsExactly("a|b", "1|2");
    }
}
