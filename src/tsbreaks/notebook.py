"""What a notebook needs beside `tsbreaks` itself: the engine, the papers' tables and the charts."""

from tsbreaks.display import charts as charts
from tsbreaks.display.notebook import say as say
from tsbreaks.display.notebook import show_frame as show_frame
from tsbreaks.montecarlo import Experiment as Experiment
from tsbreaks.montecarlo import simulate as simulate
from tsbreaks.replication import calculator as calculator
from tsbreaks.replication import errata as errata
from tsbreaks.replication.audit import Audit as Audit
from tsbreaks.replication.chapter import Chapter as Chapter
from tsbreaks.replication.chapter import announce as announce
from tsbreaks.replication.guide import accuracy as accuracy
from tsbreaks.replication.guide import conclusions as conclusions
from tsbreaks.replication.guide import ideas as ideas
from tsbreaks.replication.guide import trust as trust
from tsbreaks.replication.guide import trust_tables as trust_tables
from tsbreaks.replication.guide.trust_study import Study as Study
from tsbreaks.replication.run import Run as Run
from tsbreaks.results.crossing import cross as cross
