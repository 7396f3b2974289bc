import pytest

from apexgraph.errors import InputError
from apexgraph.importers.tables.samples import SheetColumns, read_sample_sheet
from apexgraph.models import LoadReport
from apexgraph.statistics.design import Sample


@pytest.fixture
def read(tmp_path):
    def read_sheet(text, names=("a", "b"), **columns):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        report = LoadReport()
        samples = read_sample_sheet(tmp_path / "sheet.csv", names, SheetColumns(**columns), report)
        return samples, "\n".join(report.lines())

    return read_sheet


def test_usual_headings_need_no_options(read):
    samples, _ = read("Sample Name;Class;Sample Type;Batch;Patient\nb;;Pooled QC;2;\na;none;Unknown;01;p1\n")
    assert samples == [Sample("a", "none", "sample", "01", "p1"), Sample("b", None, "qc", "2")]


def test_columns_can_be_named(read):
    text = "vial,run,diet,group,kind,day,mouse\nb,a,fat,x,sample,1,m1\na,b,lean,x,blank,2,m2\n"
    samples, _ = read(text, sample="run", group="diet", role="kind", batch="day", subject="mouse")
    assert samples == [Sample("a", "fat", "sample", "1", "m1"), Sample("b", "lean", "blank", "2", "m2")]


@pytest.mark.parametrize("heading", ["group", "ATTRIBUTE_Group", "type"])
def test_a_group_called_qc_is_a_role(read, heading):
    samples, _ = read(f"filename,{heading}\na,QC\nb,cow\n")
    assert [(sample.group, sample.role) for sample in samples] == [("QC", "qc"), ("cow", "sample")]


def test_names_match_as_programs_rewrite_them(read):
    names = ["a1.mzML Peak area", "X01.b", "s1.1", "s11"]
    samples, _ = read("n,id,group\n1,D:\\raw\\A1.raw,w\n2,01-b,x\n3,s11.d,z\n4,s1_1,y\n", names)
    assert [sample.group for sample in samples] == ["w", "x", "y", "z"]


def test_a_column_of_run_orders_is_not_taken_for_the_names(read):
    samples, _ = read("order,sample,group\n1,2,x\n2,1,y\n3,lost,z\n", ["1", "2", "3"])
    assert [sample.group for sample in samples] == ["y", "x", None]


def test_what_does_not_match_is_reported(read):
    samples, report = read("sample,group\na,x\nc,x\n")
    assert samples[1] == Sample("b")
    assert "no sample of the study (line 3)" in report and "get no group (b)" in report


def test_a_column_that_may_name_subjects_is_pointed_out(read):
    text = "sample,group,ear tag,day\na,x,1,1\nb,x,1,2\nc,x,2,3\nd,y,3,1\n"
    assert "If 'ear tag' names the subject" in read(text, list("abcd"))[1]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("sample,group\nq,x\n", {}, "no row names a sample of the study, such as 'a'"),
        ("sample,group\na,x\na,y\n", {}, "line 3: 'a' is listed twice"),
        ("sample,role\na,blnak\n", {}, "line 2: 'blnak' is not a role"),
        ("sample,diet\na,x\n", {}, r"SheetColumns\(group="),
        ("sample,group\na,x\n", {"subject": "cow"}, "no column 'cow'"),
    ],
)
def test_bad_sheets_are_refused(read, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, **columns)


@pytest.mark.parametrize(
    ("word", "role"),
    [
        *(
            (word, "blank")
            for word in ("Field blank", "blank_solvent", "ProcBlank2", "Double Blank", "Solvent")
        ),
        *((word, "blank") for word in ("BLK", "extractionblank", "QC blank", "MB")),
        *(
            (word, "qc")
            for word in ("QC_low", "pQC", "Quality Control", "pooled plasma", "dilution QC", "pool")
        ),
        *((word, "sample") for word in ("Unknown", "Analyte", "study sample", "")),
    ],
)
def test_types_in_any_spelling(read, caplog, word, role):
    samples, _ = read(f"sample,group,Sample Type\na,fed,{word}\nb,fed,Unknown\n")
    assert ([sample.role for sample in samples], caplog.text) == ([role, "sample"], "")


@pytest.mark.parametrize(
    "text",
    [
        "id,group,class\na,fed,Subject\nb,fed,Blank\nc,,QC\n",
        "id,class,treatment\na,Sample,fed\nb,blank,fed\nc,QC,fed\n",
        "id,group,purpose\na,fed,sample\nb,fed,method blank\nc,fed,pooled QC\n",
        "id,group,is_blank,is_qc\na,fed,FALSE,0\nb,fed,TRUE,0\nc,fed,FALSE,1\n",
        "id,group,Characteristics[Sample type]\na,fed,sample\nb,fed,blank\nc,fed,QC\n",
    ],
)
def test_roles_are_found_beside_the_groups(read, text):
    samples, _ = read(text, list("abc"))
    assert ([sample.role for sample in samples], samples[0].group) == (["sample", "blank", "qc"], "fed")


def test_what_only_sounds_like_a_role_is_none(read):
    samples, report = read("id,group,QC,note\na,solvent,yes,QC passed\nb,blank control,yes,QC passed\n")
    assert [sample.role for sample in samples] == ["sample", "sample"]
    assert "Columns left out: 'QC', 'note'" in report


def test_other_types_are_named_and_standards_join_no_group(read, caplog):
    samples, _ = read("id,group,type\na,fed,Std Bracket\nb,fed,mystery\n")
    assert [sample.group for sample in samples] == [None, "fed"]
    assert "count as samples: 'mystery'" in caplog.text and "join no group: 'Std Bracket'" in caplog.text
