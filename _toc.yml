format: jb-book
root: book/intro
parts:
  - caption: Primer
    chapters:
      - file: book/primer/trends
      - file: book/primer/simulation
      - file: book/primer/variance
      - file: book/primer/finding_breaks
  - caption: Guide
    chapters:
      - file: book/guide/one_answer
      - file: book/guide/choosing
      - file: book/guide/calculator
      - file: book/guide/your_data
      - file: book/guide/sizes
      - file: book/guide/rerunning
      - file: book/guide/cluster
  - caption: The papers
    chapters:
      - file: book/carrion_sanso_2005/two_breaks
      - file: book/harvey_mills_2004/one_break
      - file: book/kejriwal_perron_2008/cointegration
      - file: book/cho_2014/known_date
      - file: book/cho_2014/unknown_date
      - file: book/cho_2014/moment_shift
      - file: book/cho_2014/long_memory
  - caption: Beyond the papers
    chapters:
      - file: book/beyond/unit_root_or_break
      - file: book/beyond/money_demand
      - file: book/beyond/recent_breaks
      - file: book/beyond/other_software
  - caption: Audit
    chapters:
      - file: book/audit/scorecard
      - file: book/audit/errata
  - caption: Reference
    chapters:
      - file: book/reference/glossary
      - file: book/reference/api
      - file: book/reference/commands
      - file: book/reference/methods
      - file: book/reference/performance
      - file: book/reference/architecture
      - file: book/reference/upgrading
      - file: book/reference/bibliography
      - file: book/reference/citing
